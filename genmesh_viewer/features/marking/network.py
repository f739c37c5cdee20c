"""Cut a seeded random network."""

from collections.abc import Sequence

from genmesh import Mesh
from genmesh.base.caching import derived
from genmesh.facets.networks import random_network
from genmesh_viewer.features.marking.proposal import Proposal, Proposing
from genmesh_viewer.model.controls import Control
from genmesh_viewer.model.options import Count, Number
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.tool import Pointer

COUNT = Count("network.count", "Cracks", "How many cracks to place", 10, 1, 200)
SIZE = Number(
    "network.size", "Size", "Their mean length, as a share of the mesh's longest side", 0.3, 0, 4
)
SEED = Count("network.seed", "Seed", "The same seed gives the same network", 0)


class Network(Proposing):
    name = "network"
    title = "Random network"
    shortcut = "N"
    icon = "M3 8l11-4M7 3l4 13M4 19l16-8M16 7l3 14"
    hint = "Click for another random network. Enter cuts it, Shift+Enter uncuts."

    def proposal(self, state: State) -> Proposal:
        return _proposal(state.document.base, state[COUNT], state[SIZE], state[SEED])

    def controls(self, state: State) -> Sequence[Control]:
        return [*self.buttons(state), COUNT, SIZE, SEED]

    def click(self, state: State, pointer: Pointer) -> State:
        return state.set(SEED, (state[SEED] + 1) % (SEED.high + 1))


@derived
def _proposal(base: Mesh, count: int, size: float, seed: int) -> Proposal:
    return Proposal(random_network(base, count, size, seed))

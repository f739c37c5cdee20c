"""Cut between regions."""

from collections.abc import Sequence

from genmesh import Mesh
from genmesh.base.arrays import NO_INDICES
from genmesh.base.caching import derived
from genmesh.facets.regions import between, region_names
from genmesh_viewer.features.marking.proposal import Proposal, Proposing
from genmesh_viewer.model.controls import Control, Note
from genmesh_viewer.model.options import Choice
from genmesh_viewer.model.state import State


class Interface(Proposing):
    name = "interface"
    title = "Interface"
    shortcut = "R"
    icon = "M10 4H3v16h6l2-5-3-5zM14 4h7v16h-8l2-5-3-5z"
    hint = "Choose two regions, or leave all. Enter cuts between them, Shift+Enter uncuts."

    def proposal(self, state: State) -> Proposal:
        base = state.document.base
        return _proposal(base, *(state[option] or None for option in _options(base)))

    def controls(self, state: State) -> Sequence[Control]:
        if not region_names(state.mesh):
            return [Note("This mesh has no regions: none of its groups holds cells.")]
        return [*self.buttons(state), *_options(state.document.base)]


@derived
def _options(base: Mesh) -> tuple[Choice, Choice]:
    names = tuple((name, name) for name in region_names(base))
    tip = "The region on {} side of the interface"
    return (
        Choice("interface.first", "Between", tip.format("one"), "", (("", "Any region"), *names)),
        Choice("interface.second", "And", tip.format("the other"), "", (("", "Any other"), *names)),
    )


@derived
def _proposal(base: Mesh, first: str | None, second: str | None) -> Proposal:
    return Proposal(between(base, first, second) if region_names(base) else NO_INDICES)

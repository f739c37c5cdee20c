"""The Euler characteristic and the Betti numbers, which the inspector gives for the whole mesh."""

from dataclasses import replace

import genmesh
from genmesh import Mesh
from genmesh.base.caching import derived
from genmesh_viewer.model.controls import Button, Control, Heading, Note, Table
from genmesh_viewer.model.inflation import inflates
from genmesh_viewer.model.state import Job, Result, State, Task
from genmesh_viewer.picture.inflated import working

_NAME = "topology"
_MOST_CELLS_AT_ONCE = {2: 10_000, 3: 1_000}
"""Up to here the numbers are too quick to slow an edit. Beyond, they wait to be asked for."""
_TIP = (
    "The Euler characteristic χ, and the Betti numbers over the rationals, of the mesh as it is "
    "cut: b₀ counts pieces, b₁ independent loops and b₂ cavities"
)


def controls(state: State) -> list[Control]:
    if state.selection is not None:
        return []
    return [
        Heading("Topology of the inflation" if inflates(state) else "Topology"),
        _numbers(state),
    ]


def _numbers(state: State) -> Control:
    mesh, result = working(state).mesh, state.results.get(_NAME)
    job = Job("Finding the Betti numbers", genmesh.betti_numbers, (mesh,))
    if len(mesh) <= _MOST_CELLS_AT_ONCE[max(mesh.dim, 2)]:
        result = Result(job, *_at_once(mesh))
    if result is None or result.job != job:
        task = Task(
            job, lambda s, betti: replace(s, results={**s.results, _NAME: Result(job, betti)})
        )
        return Button("Find the Betti numbers", _TIP, lambda state: task)
    if result.error:
        return Note(result.error)
    betti = result.value
    columns = ("Euler χ", *(f"b{'₀₁₂₃'[degree]}" for degree in range(len(betti))))
    row = sum(betti[::2]) - sum(betti[1::2]), *betti
    return Table(_NAME, _TIP, columns, [tuple(f"{n:,}".replace("-", "−") for n in row)])


@derived
def _at_once(mesh: Mesh) -> tuple[tuple[int, ...], str]:
    try:
        return genmesh.betti_numbers(mesh), ""
    except genmesh.MeshError as refusal:
        return (), str(refusal)

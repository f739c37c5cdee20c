"""The Fracture view: the mesh opened, with its generalized vertices coloured by their sides."""

import numpy as np

from genmesh.base.wording import counted
from genmesh.fracture.counts import side_counts
from genmesh.fracture.sides import unopened_facets
from genmesh_viewer.model.controls import Control, Note, Table
from genmesh_viewer.model.refinement import REFINE, can_refine
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.fracture import SHOW_VERTICES, colour_index, fracture_picture
from genmesh_viewer.picture.view import View


def controls(state: State) -> list[Control]:
    counts = side_counts(state.mesh)
    colours = colour_index(np.array(list(counts), np.int64))
    table = Table(
        "sides",
        "A vertex has one side, and one generalized vertex, for each connected part of its star",
        ("Sides", "Vertices", "Generalized"),
        [(str(sides), count, sides * count) for sides, count in counts.items()],
        colours=[palette.SIDES[index] if index >= 0 else palette.CELL for index in colours],
    )
    found: list[Control] = [table, SHOW_VERTICES]
    if lenses := int(unopened_facets(state.mesh).sum()):
        refinable = can_refine(state.document.base)
        times = "once or twice" if state.mesh.dim == 3 else "once"
        remedy = f"Refining {times}" if refinable else "Cutting more facets beside it"
        found.append(
            Note(
                f"{counted(lenses, 'cut facet splits', 'cut facets split')} no vertex, and "
                f"{'is' if lenses == 1 else 'are'} drawn as a lens: the cells on the two sides "
                f"still join round every vertex. {remedy} gives one to split."
            )
        )
        found += [REFINE] * refinable
    return found


VIEW = View(
    "fracture",
    "Fracture",
    "The mesh opened, with its generalized vertices",
    controls,
    draw=fracture_picture,
)

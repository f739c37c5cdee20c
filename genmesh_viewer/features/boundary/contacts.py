"""The point contacts of a fracture or of a screen, as the Boundary view points them out."""

from genmesh import Mesh
from genmesh.base.arrays import IntArray
from genmesh.base.caching import derived
from genmesh.base.wording import counted
from genmesh.checks.point_contacts import point_contacts
from genmesh_viewer.model.controls import Control, Note
from genmesh_viewer.model.options import Toggle
from genmesh_viewer.model.state import State
from genmesh_viewer.picture import palette
from genmesh_viewer.picture.layers import Markers
from genmesh_viewer.picture.picture import Key, Picture

_COLOUR = palette.CATEGORIES[2]
_EXPLAIN = Toggle(
    "boundary.traces", "Explain the traces", "Say what a contact does to traces", False
)
_TRACES = Note(
    "A function on their sides can take a value for each part there, and one in the space round "
    "them cannot: the trace of 0-forms is not onto. Those of edge and face forms are."
)


def with_contacts(state: State, picture: Picture) -> Picture:
    if not len(vertices := _contacts(state.mesh)):
        return picture
    points = state.mesh.points[vertices]
    marks = Markers("point contacts", points, paint=_COLOUR, size=14, through=True)
    return picture.adding(marks, Key("disc", _COLOUR, "point contact"))


def contact_notes(state: State) -> list[Control]:
    if not (count := len(_contacts(state.mesh))):
        return []
    found = Note(f"{counted(count, 'point contact')}, where parts touch at just a vertex.")
    return [found, _EXPLAIN, *[_TRACES] * state[_EXPLAIN]]


@derived
def _contacts(mesh: Mesh) -> IntArray:
    if mesh.dim < 3 and mesh.uncut is not mesh:
        return _contacts(mesh.uncut)
    return point_contacts(mesh)

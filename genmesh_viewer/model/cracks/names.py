"""Names for new cracks."""

from collections.abc import Sequence
from itertools import count

from genmesh import MeshError
from genmesh.cracks.crack import Crack
from genmesh_viewer.model.cracks.steps import Cracks
from genmesh_viewer.model.document import Document


def named(document: Document, cracks: Sequence[tuple[str, Crack]]) -> Cracks:
    """Cracks that have no name get `crack`, `crack_2` and so on, where nothing else has that."""
    fractures = {fracture.name for fracture in document.fractures if len(fracture.facets)}
    given: set[str] = set()
    for name in filter(None, (name for name, _ in cracks)):
        if name in given or name in fractures:
            raise MeshError(f"Two fractures would be called '{name}'. Choose another name.")
        given.add(name)
    taken = given | {f.name for f in document.fractures} | {g.name for g in document.base.groups}
    names = (f"crack_{number}" if number > 1 else "crack" for number in count(1))
    free = (name for name in names if name not in taken)
    return tuple((name or next(free), shape) for name, shape in cracks)

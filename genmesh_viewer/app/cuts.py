"""The fractures that are asked for along with a file."""

from dataclasses import dataclass

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import IntArray, distinct
from genmesh.base.wording import counted
from genmesh.facets.regions import between
from genmesh.fracture.counts import located_groups
from genmesh.fracture.sides import front_ridges
from genmesh.geometry.measures import lengths
from genmesh.mesh.groups import fracture_groups
from genmesh.mesh.mesh import interior_facets
from genmesh.mesh.topology.pairing import paired_facets
from genmesh.progress import Progress, silent
from genmesh.remesh.edges import edge_ends, edge_key
from genmesh.remesh.local import front_vertices
from genmesh_viewer.app.crack_words import cracks_of
from genmesh_viewer.features.refinement.steps import RefineFronts
from genmesh_viewer.model.cracks.names import named
from genmesh_viewer.model.cracks.steps import Knife
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.edits.replay import stepped
from genmesh_viewer.model.names import loose_cells_note


@dataclass(frozen=True)
class Cuts:
    groups: tuple[str, ...] = ()
    all_groups: bool = False
    between: tuple[tuple[str, str], ...] = ()
    all_interfaces: bool = False
    all_facets: bool = False
    cracks: tuple[str, ...] = ()
    """Each is a shape in words, or a file."""
    front_size: float | None = None
    merge: bool = False

    def made_in(
        self, document: Document, progress: Progress = silent
    ) -> tuple[Document, list[str]]:
        """The document with these cut, and warnings about them."""
        cracks = [crack for text in self.cracks for crack in cracks_of(text)]
        document, warnings = self._marked(document)
        notes = len(document.base.source.notes)
        if self.front_size and len(front_ridges(document.mesh)):
            if times := _halvings(document.mesh, self.front_size):
                grading = RefineFronts(times)
                document = stepped(document, grading, grading.apply(document.mesh, progress))
            warnings += document.base.source.notes[notes:]
        elif self.front_size and not cracks:
            warnings.append("Nothing that is cut has a tip or a front, so no size is changed.")
        if cracks:
            knife = Knife(named(document, cracks), self.front_size, self.merge)
            done = knife.apply(document.mesh, progress)
            document = stepped(document, knife, done)
            warnings += [*done.notes, *done.warnings]
            if done.contacts and not self.merge:
                warnings.append("To merge, add --merge.")
        elif self.merge:
            warnings.append("There is no --crack, so nothing is merged.")
        return document, warnings

    def _marked(self, document: Document) -> tuple[Document, list[str]]:
        base, warnings = document.base, []
        for name in self.groups:
            facets = interior_facets(base, name)
            group = fracture_groups(base.groups, name, base.dim)[0]
            if not len(facets):
                warnings.append(f"Group '{name}' has no interior facet, so it cuts nothing.")
            warnings += loose_cells_note(base, group, facets)
            document = document.with_group(group.name, facets)
        if self.all_groups:
            for located in located_groups(base):
                if located.strays:
                    warnings.append(
                        f"Group '{located.group.name}': left out "
                        f"{counted(located.strays, 'element')} matching no facet of the mesh."
                    )
                document = document.with_group(located.group.name, located.interior)
            if not len(document.mesh.cut_facets):
                warnings.append("No group has an interior facet, so nothing is cut.")
        for first, second in self.between:
            if not len(facets := between(base, first, second)):
                warnings.append(f"The regions '{first}' and '{second}' share no facet to cut.")
            document = document.with_group(f"{first}_{second}", facets)
        if self.all_interfaces:
            if not len(facets := between(base, None, None)):
                warnings.append("No two regions share a facet, so there is no interface to cut.")
            document = _with_rest(document, "interfaces", facets)
        if self.all_facets:
            document = _with_rest(document, "facets", paired_facets(base.twin))
        return document, warnings


NO_CUTS = Cuts()


def _halvings(mesh: Mesh, size: float) -> int:
    """How many bring the mean edge to 1.2 times a size or less, at every vertex of the fronts."""
    fronts = distinct(front_vertices(mesh))
    cells = mesh.cells.take(mesh.cells.around(fronts := fronts[fronts >= 0]))
    a, b = edge_ends(distinct(edge_key(*cells.vertices[cells.split(1).corners].T)))
    ends, sizes = np.r_[a, b], np.tile(lengths(mesh.points[a] - mesh.points[b]), 2)
    coarsest = (np.bincount(ends, sizes)[fronts] / np.bincount(ends)[fronts]).max()
    return max(0, int(np.ceil(np.log2(coarsest) - np.log2(1.2 * size))))


def _with_rest(document: Document, name: str, facets: IntArray) -> Document:
    """What is cut already stays in the fracture that holds it."""
    return document.with_group(name, facets[~document.mesh.is_cut(facets)])

"""Algorithms 1 and 2 and Lemma 3.1 of "Fractured meshes", with sets and recursion."""

from genmesh.mesh.shapes import SHAPES


def subsets(loop, dim):
    """The vertices or the edges of a facet, or the facet itself."""
    if dim == 0:
        return [frozenset([v]) for v in loop]
    if dim == 1:
        return [frozenset(pair) for pair in zip(loop, loop[1:] + loop[:1], strict=True)]
    return [frozenset(loop)]


class PlainMesh:
    """Takes cells and cut facets as vertex lists and works out everything else by itself."""

    def __init__(self, mesh, cut=()):
        self.facets = [self._facets(mesh.cells, k) for k in range(len(mesh))]
        self.cut = {frozenset(v for v in row if v >= 0) for row in cut}
        self.users = {}
        for k, facets in enumerate(self.facets):
            for facet in facets:
                self.users.setdefault(frozenset(facet), []).append(k)

    @staticmethod
    def _facets(cells, k):
        vertices, shape = cells[k].tolist(), SHAPES[cells.kinds[k]]
        if shape.name == "polygon":
            return list(zip(vertices, vertices[1:] + vertices[:1], strict=True))
        table = shape.facets or cells.faces[cells.face_cells == k]
        return [tuple(vertices[i] for i in row if i >= 0) for row in table]

    def neighbour(self, k, facet):
        others = [other for other in self.users[frozenset(facet)] if other != k]
        return others[0] if len(others) == 1 and frozenset(facet) not in self.cut else None

    def generalized_subfacets(self, dim):
        stars = {}
        for k, facets in enumerate(self.facets):
            for facet in facets:
                for subfacet in subsets(facet, dim):
                    stars.setdefault(subfacet, set()).add(k)
        found = set()
        for subfacet, left in stars.items():
            while left:
                found.add((subfacet, frozenset(self._visit(subfacet, dim, left, min(left)))))
        return found

    def _visit(self, subfacet, dim, left, k):
        left.remove(k)
        component = {k}
        for facet in self.facets[k]:
            if subfacet in subsets(facet, dim) and self.neighbour(k, facet) in left:
                component |= self._visit(subfacet, dim, left, self.neighbour(k, facet))
        return component

    def end_of_chain(self, k, facet, ridge):
        """The boundary facet reached by turning round a ridge, as (cell, vertices)."""
        (other,) = (
            f for f in self.facets[k] if set(f) != facet and ridge in subsets(f, len(ridge) - 1)
        )
        onward = self.neighbour(k, other)
        return (k, set(other)) if onward is None else self.end_of_chain(onward, set(other), ridge)

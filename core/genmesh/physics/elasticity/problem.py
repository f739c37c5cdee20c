"""Materials, supports and loads put on a mesh, and the vectors that they become."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import comb
from typing import Any, Generic, TypeVar

import numpy as np
from scipy import sparse

from genmesh.base.arrays import NO_INDICES, BoolArray, FloatArray, IntArray
from genmesh.base.memory import require_memory
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.geometry.folds import fold_notes
from genmesh.geometry.measures import bounds, lengths
from genmesh.mesh.mesh import Mesh
from genmesh.physics.diffusion.terms import nodal_values
from genmesh.physics.elasticity.loads import Components, Loads
from genmesh.physics.elasticity.materials import Constants, Materials, constants_of
from genmesh.physics.elasticity.places import Site, site_of
from genmesh.spaces.functions import Given, given
from genmesh.spaces.lagrange.samples import Rule, Samples, gauss, in_cells, on_facets
from genmesh.spaces.lagrange.space import LagrangeSpace, check_order
from genmesh.spaces.vector import VectorSpace, from_first_order

_Value = TypeVar("_Value")
Field = tuple[Given | None, ...]
"""A component for each axis."""


@dataclass(frozen=True, eq=False)
class Condition(Generic[_Value]):
    place: str
    site: Site
    value: _Value


@dataclass(frozen=True, eq=False)
class Problem:
    """Making one checks all that can be checked without computing. The rest is made on demand."""

    mesh: Mesh
    order: int
    constants: Constants
    supports: tuple[Condition[Field], ...]
    tractions: tuple[Condition[Field], ...]
    pressures: tuple[Condition[Given], ...]
    forces: tuple[Condition[Field], ...]
    gravity: Field

    @cached_property
    def space(self) -> VectorSpace:
        return VectorSpace(LagrangeSpace(self.mesh, order=self.order))

    @cached_property
    def first_order(self) -> sparse.csr_array:
        return from_first_order(self.space.scalar)

    @cached_property
    def held(self) -> tuple[BoolArray, FloatArray]:
        """Which unknowns are held, and at what; shapes (nodes, dim). The smaller place wins."""
        scalar = self.space.scalar
        held = np.zeros((len(scalar), self.mesh.dim), bool)
        values = np.zeros(held.shape)
        found = [(self.nodes_of(support.site), support) for support in self.supports]
        for nodes, support in sorted(found, key=lambda entry: -len(entry[0])):
            for axis, data in enumerate(support.value):
                if data is None:
                    continue
                held[nodes, axis] = True
                if len(support.site.facets):
                    values[nodes, axis] = nodal_values(scalar, data, support.site.facets)[1]
                else:
                    values[nodes, axis] = self._at_nodes(data, nodes)
        return held, values

    def load(self) -> FloatArray:
        """The force on each node, shape (nodes, dim)."""
        space, rule = self.space, gauss(2 * self.order + 2)
        load = np.zeros((len(space.scalar), space.dim))
        for samples, traction in self.surface_loads():
            load += space.load(samples, traction)
        for samples in in_cells(space.scalar, rule) if self.gravity else ():
            load += space.load(samples, self.body_force(samples))
        for force in self.forces:
            if not len(force.site.facets):
                nodes, shares = self._shares(force.site)
                for axis, data in enumerate(force.value):
                    load[nodes, axis] += shares * self._at_nodes(data, nodes) if data else 0
        return load

    def surface_loads(
        self, among: IntArray | None = None, rule: Rule | None = None
    ) -> Iterator[tuple[Samples, FloatArray]]:
        """Batches of the loaded facets, or of those among some, with tractions (n, q, dim)."""
        scalar, rule = self.space.scalar, rule or gauss(2 * self.order + 2)

        def batches(site: Site) -> Iterator[Samples]:
            facets = site.facets if among is None else np.intersect1d(site.facets, among)
            return on_facets(scalar, rule, facets)

        for traction in self.tractions:
            for samples in batches(traction.site):
                yield samples, self._on(samples, traction.value)
        for pressure in self.pressures:
            for samples in batches(pressure.site):
                yield samples, -self._on(samples, (pressure.value,)) * samples.normals
        for force in self.forces:
            area = sum(s.weights.sum() for s in on_facets(scalar, rule, force.site.facets))
            for samples in batches(force.site):
                yield samples, self._on(samples, force.value) / area

    def body_force(self, samples: Samples) -> FloatArray:
        """The weight per volume, shape (n, q, dim)."""
        return self._on(samples, self.gravity) * self.constants.density[samples.cells, None, None]

    def nodes_of(self, site: Site) -> IntArray:
        """The nodes of a place, ascending. A set of points has the nodes between them too."""
        scalar = self.space.scalar
        if len(site.facets):
            return scalar.on_facets(site.facets)
        nodes = self._shares(site)[0]
        if not len(site.points):
            return nodes
        outside = np.ones(self.first_order.shape[1])
        outside[nodes[nodes < len(outside)]] = 0
        between = self.first_order @ outside == 0
        surface = np.zeros(len(scalar), bool)
        surface[scalar.on_facets(self.mesh.boundary_facets)] = True
        # An edge through the body between two held points of its surface is not held.
        inner = self.first_order @ ~surface[: len(outside)] > 0
        return np.union1d(nodes, np.flatnonzero(between & (surface | inner)))

    def pointed(self) -> FloatArray:
        """The points (n, 3) at which a force or a support acts, so that stress has no bound."""
        sites = [condition.site for condition in (*self.supports, *self.forces)]
        spots = (self.mesh.points[s.points] if s.spot is None else s.spot for s in sites)
        return np.vstack([np.zeros((0, 3)), *spots])

    def notes(self) -> list[str]:
        """Where the mesh folds, and what was moved or has nothing to act on."""
        notes, size = [*fold_notes(self.mesh)], lengths(np.ptp(bounds(self.mesh), axis=0))
        loads: tuple[Condition[Any], ...] = (*self.forces, *self.tractions, *self.pressures)
        for condition in (*self.supports, *loads):
            site = condition.site
            if site.spot is not None:
                node = self.space.scalar.points[self.nodes_of(site)[0]]
                if (miss := lengths(node - site.spot)) > 1e-6 * size:
                    notes.append(
                        f"'{condition.place}' is taken at the nearest node, {miss:.3g} away."
                    )
            elif condition.place == "fracture" and not len(self.mesh.cut_facets):
                notes.append("Nothing is cut, so what is given on the fracture has no effect.")
        return list(dict.fromkeys(notes))

    def _shares(self, site: Site) -> tuple[IntArray, FloatArray]:
        """The nodes nearest to some points, and the share of each. Sides share their point's."""
        from scipy.spatial import KDTree

        scalar = self.space.scalar
        spots = self.mesh.points[site.points] if site.spot is None else site.spot[None]
        if not len(spots):
            return NO_INDICES, np.zeros(0)
        if len(spots) == 1:
            nearest = np.array([lengths(scalar.points - spots).argmin()])
        else:
            nearest = KDTree(scalar.points).query(spots)[1]
        counts = np.bincount(scalar.nodes[nearest], minlength=len(scalar))[scalar.nodes]
        nodes = np.flatnonzero(counts)
        return nodes, counts[nodes] / np.bincount(scalar.nodes)[scalar.nodes[nodes]] / len(spots)

    def _at_nodes(self, data: Given, nodes: IntArray) -> FloatArray:
        scalar = self.space.scalar
        cells = np.empty(len(scalar) + 1, np.int64)
        cells[scalar.local_to_global] = np.arange(len(self.mesh))[:, None]
        return data.limits(self.mesh, cells[nodes], scalar.points[nodes])

    def _on(self, samples: Samples, field: Field) -> FloatArray:
        zero, cells = np.zeros(samples.points.shape[:2]), samples.cells
        values = [data.limits(self.mesh, cells, samples.points) if data else zero for data in field]
        return np.stack(values, axis=-1)


def pose(mesh: Mesh, materials: Materials, loads: Loads, model: str, order: int) -> Problem:
    check_order(order)
    if not isinstance(loads, Loads):
        raise MeshError("Give the supports and loads as Loads(fix=..., traction=...).")
    constants, dim = constants_of(mesh, materials, model), mesh.dim
    require_room(mesh, len(mesh), order)

    def vectors(kind: str) -> list[Condition[Field]]:
        return [
            Condition(place, site_of(mesh, place), _field(value, f"The {kind} on '{place}'", dim))
            for place, value in getattr(loads, kind)
        ]

    supports, zero = [], given(0, "A support")
    for place, axes in loads.fix:
        if axes == "z" and dim == 2:
            raise MeshError(f"'{place}' cannot be fixed along z alone: the mesh is in 2D.")
        field = tuple(zero if axis in (axes or "xyz") else None for axis in "xyz"[:dim])
        supports.append(Condition(place, site_of(mesh, place), field))
    pressures = [
        Condition(place, site_of(mesh, place), given(value, f"The pressure on '{place}'"))
        for place, value in loads.pressure
    ]
    return Problem(
        mesh,
        int(order),
        constants,
        (*supports, *vectors("displacement")),
        _on_surface(mesh, vectors("traction"), "traction"),
        _on_surface(mesh, pressures, "pressure"),
        tuple(vectors("force")),
        _field(loads.gravity, "Gravity", dim) if loads.gravity else (),
    )


def require_room(mesh: Mesh, cells: int, order: int) -> None:
    """Refuse so many cells like those of a mesh, if solving on them would not fit in memory."""
    sizes = np.array([s.corners for s in mesh.cells.shapes])
    counts = np.array([np.count_nonzero(mesh.cells.kinds == s.code) for s in mesh.cells.shapes])
    nodes = np.where(sizes == mesh.dim + 1, comb(order + mesh.dim, order), (order + 1) ** mesh.dim)
    # Bytes for each entry of the cells' matrices. In 2D that includes a factor.
    needed = (16 if mesh.dim == 3 else 150) * (mesh.dim * nodes) ** 2 @ counts * cells / len(mesh)
    subject = f"Elasticity of order {order} on {counted(cells, 'cell')}"
    advice = "Use a coarser mesh, or order 1." if order > 1 else "Use a coarser mesh."
    require_memory(needed, subject, advice)


def _field(components: Components, subject: str, dim: int) -> Field:
    field = tuple(None if data is None else given(data, subject) for data in components)
    if dim == 2 and len(field) == 3 and (field[2] is None or field[2].constant == 0):
        return field[:2]
    if len(field) != dim:
        raise MeshError(f"{subject} needs {dim} components in {dim}D, not {len(field)}.")
    return field


def _on_surface(
    mesh: Mesh, conditions: list[Condition[_Value]], kind: str
) -> tuple[Condition[_Value], ...]:
    """The conditions, where the smaller of two places that overlap keeps the facets."""
    taken = np.zeros(len(mesh.twin), bool)
    kept: list[Condition[_Value]] = []
    for condition in sorted(conditions, key=lambda c: len(c.site.facets)):
        site, place = condition.site, condition.place
        facets = site.facets
        if len(site.points):
            rows = mesh.cells.facet_vertices(mesh.boundary_facets)
            facets = mesh.boundary_facets[(np.isin(rows, site.points) | (rows < 0)).all(axis=1)]
        if not len(facets) and place != "fracture":
            raise MeshError(f"'{place}' is no surface, so it takes a force and not a {kind}.")
        if (mesh.twin[facets] >= 0).any():
            raise MeshError(f"'{place}' has uncut interior facets, which take no {kind}.")
        if len(facets) and any(np.array_equal(facets, other.site.facets) for other in kept):
            raise MeshError(f"The {kind} on '{place}' is for facets that have another already.")
        kept.append(replace(condition, site=Site(facets[~taken[facets]])))
        taken[facets] = True
    return tuple(kept)

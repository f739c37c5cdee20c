"""The cells that the knife may change, and all that it must keep there."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from genmesh.base.arrays import (
    BoolArray,
    FloatArray,
    IntArray,
    distinct,
    equal_pairs,
    positions,
    set_keys,
)
from genmesh.cracks.curves import Arc
from genmesh.cracks.flats import Oval
from genmesh.cracks.placed import true_shapes
from genmesh.cracks.surface import Surface, rim_of
from genmesh.errors import MeshError
from genmesh.geometry.measures import lengths, plane_normal
from genmesh.mesh import shapes
from genmesh.mesh.groups import Group
from genmesh.mesh.map import means
from genmesh.mesh.mesh import Mesh
from genmesh.mesh.node_sets import covered
from genmesh.mesh.source import OWN_ADJACENCY
from genmesh.remesh.edges import corner_count, edge_ends, edge_key, edge_keys
from genmesh.remesh.knife.blades import Blade
from genmesh.remesh.knife.constraints import constrain, find_features
from genmesh.remesh.knife.patch import (
    FLAT,
    OLD_FACET,
    Patch,
    Table,
    cross,
    directions,
    sides_beyond,
)
from genmesh.remesh.knife.quality import quality
from genmesh.remesh.simplices import is_simplex, simplex_facets, simplex_rows
from genmesh.remesh.splice import marked, touching

BAND = 1.6
"""Vertices within so many local edge lengths of a crack may change."""
_PATCHY = 0.35
"""A cell array that changes across a smaller share of the facets marks out regions."""


def near_points(mesh: Mesh, blades: Sequence[Blade], band: float = BAND) -> BoolArray:
    """The points within a band round some blades, with all corners of the cells that they meet."""
    cells, near = mesh.cells, np.zeros(len(mesh.points), bool)
    boxes = np.array([blade.box for blade in blades])
    codes = sides_beyond(mesh.points.T, boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0))
    if len(cells.shapes) == 1 and cells.shapes[0].corners:
        common = np.bitwise_and.reduce(codes.take(cells.vertices).reshape(len(cells), -1).T.copy())
    else:
        common = np.bitwise_and.reduceat(codes[cells.vertices], cells.offsets[:-1])
    if common.all():
        return near
    part = cells.take(
        touching(cells, marked(len(near), cells.take(np.flatnonzero(common == 0)).vertices))
    )
    table = part.table
    table = np.where(table < 0, table[:, :1], table)
    first, second = np.triu_indices(table.shape[1], 1)
    a, b = edge_ends(distinct(edge_key(table[:, first], table[:, second])))
    a, b = a[a != b], b[a != b]
    ends, sizes = np.r_[a, b], np.tile(lengths(mesh.points[a] - mesh.points[b]), 2)
    vertices, longest = distinct(ends), np.zeros(len(near))
    np.maximum.at(longest, ends, sizes)
    mean = np.bincount(ends, sizes)[vertices] / np.bincount(ends)[vertices]
    reach, at = np.maximum(band * mean, 1.001 * longest[vertices]), mesh.points[vertices]
    lows, highs = (at - reach[:, None]).T, (at + reach[:, None]).T
    for blade in blades:
        low, high = blade.box[:, :, None]
        maybe = np.flatnonzero(((highs >= low) & (lows <= high)).all(axis=0) & ~near[vertices])
        near[vertices[maybe[blade.distances(at[maybe]) <= reach[maybe]]]] = True
    return near


@dataclass(eq=False)
class Zone:
    """Some simplices of a mesh. The patch numbers its first vertices as `vertices` lists them."""

    mesh: Mesh
    cells: IntArray
    vertices: IntArray
    rows: IntArray
    """Their vertices in the patch, in the mesh's order of corners."""
    facets: IntArray
    """The split facet opposite each corner."""
    across: IntArray
    """The cell of the zone beyond each of those, or -1 where none is or a constraint is between."""
    inverted: BoolArray
    fixed: BoolArray = field(init=False)
    """Which of the split facets, in one row, are constraints."""
    ridges: tuple[IntArray, int] | None = None
    """In a second-order mesh, the lines that it came with, and the label that follows them."""
    labels: dict[Group, list[int]] = field(default_factory=dict)
    """The labels of the rows that stand for each group."""
    filled: dict[Group, BoolArray] = field(default_factory=dict)
    """The cells that each set of nodes covers."""
    surfaces: dict[str, int] = field(default_factory=dict)
    """A label for each kind of surface that a crack may come too near, by its name in a message."""

    def local(self, rows: IntArray) -> IntArray:
        return positions(self.vertices, rows)

    def members_within(self, group: Group) -> BoolArray:
        """Which elements of a group are facets or edges of the zone's cells."""
        width = group.dim + 1
        within = (group.members >= 0).sum(axis=1) == width
        rows = self.local(group.members[:, :width])
        within &= (rows >= 0).all(axis=1)
        if within.any():
            own = self.parts(group.dim)
            keys = set_keys(np.vstack([own, rows[within]]))
            within[within] = np.isin(keys[len(own) :], keys[: len(own)])
        return np.asarray(within)

    def parts(self, dim: int) -> IntArray:
        """The facets of its cells, wound as in the mesh, or their edges; with repeats."""
        shape = shapes.SIMPLICES[self.mesh.dim]
        return self.rows[:, shape.facets if dim == shape.dim - 1 else shape.edges].reshape(
            -1, dim + 1
        )


def opened(mesh: Mesh, near: BoolArray, tolerance: float) -> tuple[Zone, Patch]:
    """The simplices at some points, and a patch that starts as they are."""
    cells, dim = touching(mesh.cells, near), mesh.dim
    cells = cells[is_simplex(mesh.cells)[cells]]
    vertices, rows = np.unique(simplex_rows(mesh, cells), return_inverse=True)
    rows, count = rows.reshape(len(cells), -1), len(vertices)
    facets = simplex_facets(mesh, cells)
    across = positions(facets.ravel(), mesh.uncut_twin[facets]) // (dim + 1)
    zone = Zone(mesh, cells, vertices, rows, facets, across, np.zeros(len(cells), bool))
    _refuse_own_adjacency(zone)

    others = touching(mesh.cells, marked(len(near), vertices))
    walled = marked(len(near), mesh.cells.take(np.setdiff1d(others, cells, True)).vertices)
    held = np.zeros(len(near), bool)
    for link in mesh.source.periodic:
        held[link.pairs] = True
    points, each = mesh.points[vertices].T.copy(), np.arange(len(cells))
    u, v = (points[:, corner] - points[:, rows[:, 0]] for corner in rows.T[1:3])
    tables = {d: Table.empty(d + 1) for d in range(1, dim)} | {dim: Table(rows.copy(), each)}
    patch = Patch(
        dim,
        points,
        tables,
        ups=directions(cross(u, v)) if dim == 2 else u[:, :0],
        is_shell=dim == 2 and plane_normal(mesh) is None,
        size=np.zeros(count),
        given=np.zeros(count),
        drift=np.zeros(count),
        walled=walled[vertices],
        held=held[vertices],
        pinned=np.isin(vertices, mesh.source.deck.anchors if mesh.source.deck else []),
        tolerance=tolerance,
    )
    given = quality(patch, rows, each)
    zone.inverted = given < 0
    patch.cells[zone.inverted, :2] = rows[zone.inverted, 1::-1]
    if len(flat := cells[np.abs(given) < 1e-12]):
        raise MeshError(
            f"Cell {mesh.source.file_elements(len(mesh))[flat[0]]} is near a crack and has no "
            f"{'volume' if dim == 3 else 'area'}, so it cannot be cut."
        )
    patch.given = _means_at(rows.ravel(), np.repeat(np.abs(given), dim + 1))
    a, b = edge_ends(distinct(edge_keys(rows)))
    patch.size = _means_at(np.r_[a, b], np.tile(patch.edge_lengths(a, b), 2))
    _keep_groups(zone, patch)
    _keep_surfaces(zone, patch)
    _keep_true_shapes(zone, patch)
    find_features(patch)
    return zone, patch


def follow_ridges(zone: Zone, patch: Patch) -> None:
    """Label the lines that the patch starts with, so that new nodes can be put back on them."""
    lines = patch.tables[1].tagged(FLAT)
    zone.ridges = lines, _label(patch, lines)


def _means_at(vertices: IntArray, values: FloatArray) -> FloatArray:
    return np.asarray(np.bincount(vertices, values) / np.bincount(vertices))


def _refuse_own_adjacency(zone: Zone) -> None:
    first, second = equal_pairs(set_keys(zone.parts(zone.mesh.dim - 1)))
    facets, twin = zone.facets.ravel(), zone.mesh.uncut_twin
    paired = twin[facets[first]] == facets[second]
    if 2 * np.count_nonzero(paired) < np.count_nonzero(zone.across >= 0) or (
        zone.mesh.source.format == OWN_ADJACENCY and not paired.all()
    ):
        raise MeshError(
            "Cells near the crack overlap, or have an adjacency of their own, so they cannot be "
            "cut exactly. A fracture can still follow their facets."
        )


def _label(patch: Patch, rows: IntArray) -> int:
    label = patch.new_label()
    patch.add(rows, label)
    constrain(patch, rows, FLAT)
    return label


def _keep_groups(zone: Zone, patch: Patch) -> None:
    for group in zone.mesh.groups:
        if 0 < group.dim < patch.dim and (within := zone.members_within(group)).any():
            zone.labels[group] = [_label(patch, zone.local(group.members[within, : group.dim + 1]))]
        elif not group.dim and (inside := np.isin(zone.vertices, group.members)).any():
            _keep_nodes(zone, patch, group, inside)


def _keep_nodes(zone: Zone, patch: Patch, group: Group, inside: BoolArray) -> None:
    """A set of nodes is kept as the cells, facets and edges that it covers, and lone pins."""

    def covers(rows: IntArray) -> BoolArray:
        whole = corner_count(inside, rows) == rows.shape[1]
        if whole.any():
            centres = means(len(zone.mesh.points), zone.vertices[rows[whole]])
            whole[whole] = covered(zone.mesh, group.members[:, 0], centres)
        return np.asarray(whole)

    zone.filled[group], zone.labels[group] = covers(zone.rows), []
    higher = [zone.rows[zone.filled[group]]]
    for dim in range(patch.dim - 1, 0, -1):
        known = [rows[:, list(combinations(range(rows.shape[1]), dim + 1))] for rows in higher]
        known_rows = np.vstack([rows.reshape(-1, dim + 1) for rows in known])
        rows = np.vstack([known_rows, zone.parts(dim)])
        first = np.unique(set_keys(rows), return_index=True)[1]
        rows = rows[first[first >= len(known_rows)]]
        higher.append(rows[covers(rows)])
        zone.labels[group].append(_label(patch, higher[-1]))
    patch.pinned |= inside & ~marked(patch.count, np.concatenate([r.ravel() for r in higher]))


def _keep_surfaces(zone: Zone, patch: Patch) -> None:
    """The boundary, the cuts and the interfaces, and which old facet each constraint is."""
    mesh, across = zone.mesh, zone.across.ravel()
    rows, facets = zone.parts(patch.dim - 1), zone.facets.ravel()
    twins, inner = mesh.uncut_twin[facets], np.flatnonzero(across >= 0)
    here, there = inner // (patch.dim + 1), across[inner]
    regions = list(zone.filled.values())
    regions += [marked(len(mesh), g.members)[zone.cells] for g in mesh.groups if g.dim == mesh.dim]
    between = np.zeros(len(facets), bool)
    for values in regions:
        between[inner] |= values[here] != values[there]
    for values in mesh.cell_data.values():
        own = values[zone.cells].reshape(len(zone.cells), -1)
        differs = ((own[here] != own[there]) & (own[here] == own[here])).any(axis=1)
        if np.count_nonzero(differs) < _PATCHY * len(inner):
            between[inner] |= differs
    once = (twins < 0) | (twins > facets)
    kinds = {
        "the boundary": twins < 0,
        "an earlier cut": mesh.is_cut(facets),
        "an interface": between,
    }
    for name, chosen in kinds.items():
        zone.surfaces[name] = _label(patch, rows[chosen & once])
    table = patch.tables[patch.dim - 1]
    fixed = table.rows[table.tags < 0]
    keys = set_keys(np.vstack([fixed, rows]))
    blocked = np.isin(keys[len(fixed) :], keys[: len(fixed)])
    patch.add(rows[blocked], OLD_FACET + facets[blocked])
    across[blocked], zone.fixed = -1, blocked


def _keep_true_shapes(zone: Zone, patch: Patch) -> None:
    """Earlier curved cracks and fronts go on guiding their vertices."""
    for group, shape in true_shapes(zone.mesh):
        if group not in zone.labels or patch.is_shell:
            continue
        if isinstance(shape, Arc | Surface):
            patch.guides[zone.labels[group][0]] = shape.closest
        if isinstance(shape, Oval):
            rim = zone.local(rim_of(group.members[:, :3]))
            rim = rim[(rim >= 0).all(axis=1)]
            gaps = shape.front_distances(patch.at(rim.ravel()).T).reshape(-1, 2)
            front = rim[(gaps < 0.02 * patch.size[rim]).all(axis=1)]
            patch.add(front, patch.new_label(shape.closest_on_front))

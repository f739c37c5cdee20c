"""A deck's own materials, supports and loads, put in terms of places so that they survive edits."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.base.arrays import NO_INDICES, BoolArray, FloatArray, IntArray, positions
from genmesh.base.caching import derived
from genmesh.base.wording import counted
from genmesh.geometry.measures import facet_centres, lengths
from genmesh.io.formats.abaqus.elastic import ElasticSetup, elastic_setup
from genmesh.physics.diffusion.problem import ENDS
from genmesh.physics.elasticity.places import FACE, site_of
from genmesh.remesh.edges import edge_key
from genmesh.remesh.second_order import edge_nodes

_MOST_POINTS = 200
"""So many nodes that are in no set are listed one by one."""
_MOST_FACES = 12

Places = dict[str, IntArray]


@dataclass(frozen=True)
class DeckBody:
    given: dict[str, Any]
    """Fields of a `Body`."""
    left_out: tuple[str, ...]


@derived
def deck_body(mesh: Mesh) -> DeckBody | None:
    setup = elastic_setup(mesh) if mesh.dim > 1 and mesh.source.deck else None
    if setup is None:
        return None
    left, (facets, nodes) = list(setup.not_understood), _places(mesh)
    given: dict[str, Any] = _materials(mesh, setup, left)
    thickness = float(setup.thickness[0])
    if np.ptp(setup.thickness):
        left.append(f"thicknesses other than {thickness:g}")
    held, forces = setup.held[:, : mesh.dim], setup.forces[:, : mesh.dim] / thickness
    given |= _supports(mesh, held, _supported(mesh, facets, nodes), left)
    loaded, bare = _cover(forces, lengths(forces) > 0, nodes, apart=True)
    given["force"] = (
        *(f"{name} = {_typed(force * len(nodes[name]))}" for name, force in loaded.items()),
        *(f"{at} = {_typed(forces[i])}" for i, at in _singly(mesh, bare, "forces", left)),
    )
    on_facets = {"pressure": setup.pressures[:, None], "traction": setup.tractions[:, : mesh.dim]}
    for kind, values in on_facets.items():
        found, bare = _cover(values, lengths(values) > 0, facets)
        more, bare = _cover(values, bare, _faces(mesh, bare))
        given[kind] = tuple(f"{name} = {_typed(x)}" for name, x in (found | more).items())
        if bare.any():
            left.append(f"the {kind} on {counted(int(bare.sum()), 'facet')} of no whole surface")
    if setup.body_forces.any():
        density = np.nan_to_num(setup.density, nan=given.get("density", 1.0))
        gravity = setup.body_forces[:, : mesh.dim] / density[:, None]
        if np.allclose(gravity, gravity[0], rtol=1e-9, atol=0):
            given["gravity"] = _typed(gravity[0])
        else:
            left.append("body forces that are not one gravity")
    if setup.model.startswith("plane") and mesh.dim == 2:
        given["model"] = setup.model
    return DeckBody(given, tuple(left))


def _typed(values: FloatArray) -> str:
    return ", ".join("free" if np.isnan(x) else f"{x + 0.0:.12g}" for x in values)


def _can_be_typed(name: str) -> bool:
    return name == name.strip() and not set(name) & set("=;")


def _places(mesh: Mesh) -> tuple[Places, Places]:
    """The split facets of each surface, and the points of each set of nodes."""
    facets, nodes = {}, {}
    names = (group.name for group in mesh.groups if group.dim < mesh.dim)
    for name in filter(_can_be_typed, dict.fromkeys([*names, *ENDS[: 2 * mesh.dim]])):
        with suppress(MeshError):
            site = site_of(mesh, name)
            if len(site.facets):
                facets[name] = site.facets
            else:
                nodes[name] = site.points
    return facets, nodes


def _faces(mesh: Mesh, wanted: BoolArray) -> Places:
    """The smooth faces that hold some split facets."""
    faces, rest = {}, np.intersect1d(np.flatnonzero(wanted), mesh.outer_facets)
    for _ in range(_MOST_FACES):
        if len(rest):
            name = FACE + _typed(facet_centres(mesh, rest[:1])[0, : mesh.dim])
            faces[name] = site_of(mesh, name).facets
            rest = np.setdiff1d(rest[1:], faces[name])
    return faces


def _supported(mesh: Mesh, facets: Places, nodes: Places) -> Places:
    """The nodes that a support on each place would hold, the mid-side ones among them."""
    keys, middles, _ = edge_nodes(mesh) if mesh.source.extra_nodes else (NO_INDICES,) * 3

    def sides(rows: IntArray) -> tuple[IntArray, IntArray]:
        """The ends of the edges of some facets that have a node, and those nodes."""
        ends = rows[:, list(combinations(range(rows.shape[1]), 2))].reshape(-1, 2)
        ends = ends[(ends >= 0).all(axis=1)]
        found = positions(keys, edge_key(*ends.T))
        return ends[found >= 0], middles[found[found >= 0]]

    ends, between = sides(mesh.cells.facet_vertices(mesh.outer_facets))
    places = {
        name: np.union1d(own, between[np.isin(ends, own).all(axis=1)])
        for name, own in nodes.items()
    }
    for name, own in facets.items():
        rows = mesh.cells.facet_vertices(own)
        places[name] = np.union1d(rows[rows >= 0], sides(rows)[1])
    return places


def _cover(
    values: FloatArray, wanted: BoolArray, places: Places, apart: bool = False
) -> tuple[dict[str, FloatArray], BoolArray]:
    """The largest places on which some rows are all alike, and the rows that none covers."""
    found, bare = {}, wanted.copy()
    for name, rows in sorted(places.items(), key=lambda place: -len(place[1])):
        new = len(rows) and (bare[rows].all() if apart else bare[rows].any())
        if new and (values[rows] == values[rows[0]]).all():
            found[name], bare[rows] = values[rows[0]], False
    return found, bare


def _singly(mesh: Mesh, bare: BoolArray, what: str, left: list[str]) -> Iterator[tuple[int, str]]:
    if bare.sum() > _MOST_POINTS:
        left.append(f"the {what} at {counted(int(bare.sum()), 'node')} of no one set")
        return
    for point in np.flatnonzero(bare).tolist():
        yield point, _typed(mesh.points[point, : mesh.dim]).replace(" ", "")


def _supports(mesh: Mesh, held: FloatArray, places: Places, left: list[str]) -> dict[str, Any]:
    found: dict[str, FloatArray] = {}
    rest = np.full(held.shape, np.nan)
    for axis, values in enumerate(held.T):
        covered, bare = _cover(values[:, None], np.isfinite(values), places)
        rest[bare, axis] = values[bare]
        for name, value in covered.items():
            found.setdefault(name, np.full(mesh.dim, np.nan))[axis] = value[0]
    found |= {
        at: rest[i] for i, at in _singly(mesh, np.isfinite(rest).any(axis=1), "supports", left)
    }
    fix, moved = [], []
    for name, values in found.items():
        axes = ", ".join("xyz"[axis] for axis in np.flatnonzero(values == 0))
        if np.nan_to_num(values).any():
            moved.append(f"{name} = {_typed(values)}")
        else:
            fix.append(f"{name} = {axes}" if np.isnan(values).any() else name)
    return {"fix": tuple(fix), "displacement": tuple(moved)}


def _materials(mesh: Mesh, setup: ElasticSetup, left: list[str]) -> dict[str, Any]:
    """The commonest material, and the regions that have another."""
    table = np.column_stack([setup.young, setup.poisson, np.nan_to_num(setup.density, nan=1.0)])
    known = np.isfinite(table).all(axis=1)
    if not known.any():
        return {}
    kinds, counts = np.unique(table[known], axis=0, return_counts=True)
    usual = kinds[counts.argmax()]
    regions = {
        g.name: g.members for g in mesh.groups if g.dim == mesh.dim and _can_be_typed(g.name)
    }
    own, bare = _cover(table, known & (table != usual).any(axis=1), regions)
    if count := int((bare | ~known).sum()):
        left.append(f"the material of {counted(count, 'cell')}, which get the commonest")
    material = tuple(f"{name} = {_typed(values)}" for name, values in own.items())
    return dict(
        zip(("young", "poisson", "density"), usual.tolist(), strict=True), material=material
    )

"""Seeded cases for the knife, many in degenerate positions, and what must hold of each.

The tests run a few. `python tests/knife_cases.py 1000` runs more, and lists those that fail.
"""

import sys
import traceback
from functools import cache

import numpy as np

import genmesh
from cutting import assert_same_body, block, extent, group, second_order
from genmesh import cracks, facets
from genmesh.geometry.measures import lengths
from genmesh.mesh.mesh import multiplicities
from genmesh.remesh.knife.misses import Missed


@cache
def body(dim, kind):
    n = 8 if dim == 2 else 4
    mesh = block(dim, n, boxes=kind in (2, 3), jitter=0.15 * (kind % 2), seed=kind)
    return second_order(mesh) if kind == 4 else mesh


def shape(random, mesh):
    """Anywhere; through vertices and along facets; or a hair's breadth from that."""
    dim, how = mesh.dim, random.integers(4)
    hair = 10.0 ** random.integers(-13, -1) * (how == 3)

    def point():
        if how < 2:
            return random.uniform(-0.1 * how, 1 + 0.1 * how, dim)
        return random.choice(mesh.points)[:dim] + hair * random.normal(size=dim)

    kind = random.integers(5)
    if dim == 2:
        if kind == 3:
            return cracks.Arc(*random.integers(0, 9, (3, 2)) / 8 + hair)
        if kind == 4:
            return cracks.Polyline([point() for _ in range(4)])
        return cracks.Segment(point(), point())
    normal = random.normal(size=3) if how < 2 else random.integers(-1, 2, 3) + 0.0
    normal, centre = normal + hair * random.normal(size=3), point()
    radius = random.uniform(0.2, 0.6) if how < 2 else random.integers(1, 3) / 4
    if kind == 0:
        return cracks.Plane(centre, normal)
    if kind == 1:
        return cracks.Ellipse(centre, normal, (1.5 * radius, radius), random.normal(size=3))
    if kind == 2:
        return cracks.Polygon([point() for _ in range(3)])
    return cracks.Disc(centre, normal, radius)


def drawn(seed):
    random = np.random.default_rng(seed)
    mesh = body(2 + seed % 2, int(random.integers(5)))
    if random.random() < 0.25:
        normal = random.normal(size=3) * (1, 1, mesh.dim - 2)
        mesh = mesh.cut(facets.plane(mesh, point=(0.45, 0.55, 0.5 * (mesh.dim - 2)), normal=normal))
    named, count = {}, random.integers(1, 4)
    while len(named) < count:
        try:
            twice = named and random.random() < 0.1
            named[f"crack {len(named)}"] = named["crack 0"] if twice else shape(random, mesh)
        except genmesh.MeshError:
            continue
    return mesh, named, {"merge": random.random() < 0.2}


def clipped_length(curve):
    """The length within the unit square of straight legs, but for those along its sides."""
    total = 0
    for start, end in zip(curve.corners[:-1, :2], curve.corners[1:, :2], strict=True):
        with np.errstate(all="ignore"):
            low, high = np.sort([-start / (end - start), (1 - start) / (end - start)], axis=0)
        total += lengths(end - start) * max(min(1, *high) - max(0, *low), 0)
    return total


def assert_sides(mesh):
    """Euler's formula on a small sphere round each inner vertex counts its sides: in the plane,
    one for each cut edge; in space, edges less vertices of the cuts' trace, plus its parts, + 1."""
    rows = mesh.cells.facet_vertices(mesh.cut_facets)
    outer = mesh.cells.facet_vertices(mesh.outer_facets)
    sides, uses = multiplicities(mesh), np.bincount(rows[rows >= 0])
    inner = np.setdiff1d(rows[rows >= 0], outer)
    if mesh.dim == 2:
        assert (sides[inner] == uses[inner]).all()
        return
    for vertex in inner[np.argsort(-uses[inner])[:20]]:
        part, loops = {}, 0
        for row in rows[(rows == vertex).any(axis=1)]:
            ring = np.roll(row[row >= 0], -np.argmax(row == vertex))
            a, b = (part.setdefault(end, {end}) for end in (ring[1], ring[-1]))
            loops += a is b
            part.update(dict.fromkeys(a | b, a | b))
        assert sides[vertex] == loops + 1


def check(seed):
    """Whether the case was cut. One whose cracks all miss the body is refused."""
    mesh, named, options = drawn(seed)
    try:
        result = genmesh.knife(mesh, named, **options)
    except Missed as missed:
        for crack in map(named.pop, missed.names):
            deep = crack.closest(np.random.default_rng(0).random((200, 3)))[:, : mesh.dim]
            assert (np.abs(deep - 0.5).max(axis=1) > 0.48).all()
        if not named:
            return False
        result = genmesh.knife(mesh, named, **options)
    new = result.mesh
    assert_same_body(mesh, new, data=not mesh.source.extra_nodes)
    if not mesh.source.extra_nodes:
        assert_sides(new)
    earlier = new.cells.facet_vertices(result.children_of_facets(mesh.cut_facets))
    before = extent(mesh, mesh.cells.facet_vertices(mesh.cut_facets)) if len(earlier) else 0
    assert len(earlier) >= (len(mesh.cut_facets) > 0)
    # A warped quad has less area, as it is measured, than its two triangles.
    slack = 0.01 if mesh.cells.shapes[0].is_simplex else 0.03
    assert not before or np.isclose(extent(new, earlier), before, rtol=slack)
    for name, crack in named.items():
        report, rows = result.cracks[name], group(new, name)
        assert len(new.cut(name).cut_facets) == len(new.cut_facets)
        assert crack.distances(new.points[rows.ravel()]).max() < 0.02
        if options["merge"]:
            continue
        assert not [warning for warning in result.warnings if "has a gap" in warning]
        if crack.kind == "segment" and np.abs(crack.corners[:, :2].mean(axis=0) - 0.5).max() < 0.49:
            assert np.isclose(report.measure, clipped_length(crack), rtol=0, atol=1e-4)
        if crack.kind == "polygon" and np.abs(np.subtract(crack.points, 0.5)).max() < 0.499:
            assert np.isclose(report.measure, crack.measure, rtol=1e-3)
    return True


if __name__ == "__main__":
    seeds, failed, cut = range(*map(int, sys.argv[1:])), 0, 0
    for seed in seeds:
        try:
            cut += check(seed)
        except Exception as error:
            failed += 1
            print(seed, repr(error), traceback.extract_tb(error.__traceback__)[-1].line, flush=True)
    print(f"{len(seeds)} cases: {cut} cut, {failed} failed, and the rest miss the body")
    sys.exit(failed > 0)

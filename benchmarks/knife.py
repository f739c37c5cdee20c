"""The knife in a cube of 100,000 tets, against Gmsh meshing afresh and against Mmg.

Times are CPU seconds on one thread, and medians; errors and angles are the worst of all seeds.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np
from measuring import Row, cpu, faster, within

import genmesh
from genmesh import Mesh, cracks
from genmesh.cracks.crack import Crack
from genmesh.remesh.knife.report import smallest_angles
from genmesh_viewer.model.recipe.patch import Patch, bytes_in
from meshes import FOLDER, gmsh_points, gmsh_rows

SEEDS = 30
EDGE = 0.0345
RADIUS = 0.25


def by_gmsh(edge: float, discs: Sequence[cracks.Disc] = ()) -> Mesh:
    """The unit cube, meshed round some discs and cut along them."""
    import gmsh

    gmsh.initialize(readConfigFiles=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.MeshSizeMax", edge)
        occ = gmsh.model.occ
        body = occ.addBox(0, 0, 0, 1, 1, 1)
        tools = [(2, occ.addDisk(*d.centre, d.radius, d.radius, zAxis=d.normal)) for d in discs]
        parts = occ.fragment([(3, body)], tools)[1][1:] if tools else []
        occ.synchronize()
        gmsh.model.mesh.generate(3)
        points = gmsh_points()
        mesh = Mesh.from_cells(points, {"tetra": gmsh_rows(3, -1)})
        return (
            mesh.cut(np.vstack([gmsh_rows(*e) for part in parts for e in part])) if parts else mesh
        )
    finally:
        gmsh.finalize()


def cube(edge: float) -> Mesh:
    path = FOLDER / f"cube-{edge}.npz"
    if not path.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        mesh = by_gmsh(edge)
        np.savez(path, points=mesh.points, cells=mesh.cells.table)
    with np.load(path) as stored:
        return Mesh.from_cells(stored["points"], {"tetra": stored["cells"]})


def discs(seed: int, count: int) -> list[cracks.Disc]:
    """One to three that cross near the centre, or many smaller ones all over."""
    random = np.random.default_rng(seed)
    spread, radius = (0.08, RADIUS) if count <= 3 else (0.33, 0.15)
    centres = 0.5 + random.uniform(-spread, spread, (count, 3))
    # Two discs that are nearly parallel leave a wedge that no cell can beat.
    axes = np.linalg.qr(random.normal(size=(3, 3)))[0] + random.uniform(-0.2, 0.2, (3, 3))
    normals = axes[:count] if count <= 3 else random.normal(size=(count, 3))
    return [cracks.Disc(c, n, radius) for c, n in zip(centres, normals, strict=True)]


def polygon(seed: int) -> list[cracks.Polygon]:
    centre, axes = discs(seed, 1)[0].frame
    corners = np.array([(-1, -1), (1, -0.8), (0.9, 0.1), (0.1, 0.2), (0.2, 1), (-0.9, 0.8)])
    return [cracks.Polygon(centre + RADIUS * corners @ axes[:2])]


def saddle(seed: int) -> list[cracks.Surface]:
    centre, axes = discs(seed, 1)[0].frame
    u, v = (grid.ravel() for grid in np.mgrid[-1:1:21j, -1:1:21j])
    points = centre + RADIUS * np.column_stack([u, v, 0.3 * (u * u - v * v)]) @ axes
    quads = np.arange(21 * 21).reshape(21, 21)[:-1, :-1].reshape(-1, 1) + np.array([0, 21, 22, 1])
    return [cracks.Surface(Mesh.from_cells(points, {"quad": quads}))]


@dataclass(frozen=True)
class Runs:
    seconds: float
    error: float
    angle: float
    changed: float


def named(shapes: Sequence[Crack]) -> dict[str, Crack]:
    return {f"crack {index}": shape for index, shape in enumerate(shapes)}


def runs(mesh: Mesh, cases: Sequence[Sequence[Crack]], front_size: float | None = None) -> Runs:
    table = []
    for shapes in cases:
        seconds, done = cpu(lambda s=shapes: genmesh.knife(mesh, named(s), front_size=front_size))
        corners, count = done.mesh.points[done.mesh.cells.table], min(len(mesh), len(done.mesh))
        same = (corners[:count] == mesh.points[mesh.cells.table[:count]]).all(axis=(1, 2))
        error = max(abs(report.measure_error or 0) for report in done.cracks.values())
        new = np.concatenate([corners[:count][~same], corners[count:]])
        table.append((seconds, error, smallest_angles(new).min(), 1 - same.sum() / len(mesh)))
    times, errors, angles, changed = zip(*table, strict=True)
    return Runs(median(times), max(errors), min(angles), max(changed))


def by_mmg(mesh: Mesh, disc: cracks.Disc) -> float:
    """How long Mmg takes to cut the disc's plane as a level set, at the mesh's own sizes.

    It cannot end a level set at a front, so it gets only the cells that the knife may change.
    """
    from mmgpy import MmgMesh3D

    near = disc.distances(mesh.points) < 2 * EDGE
    vertices, rows = np.unique(
        mesh.cells.table[near[mesh.cells.table].any(axis=1)], return_inverse=True
    )
    points = mesh.points[vertices]

    def work() -> None:
        theirs = MmgMesh3D(points, rows.reshape(-1, 4).astype(np.int32))
        theirs.remesh_levelset(disc.local(points)[:, 2:].copy(), optim=1, verbose=-1)

    return cpu(work)[0]


def at_most(job: str, value: float, target: float) -> Row:
    return Row(job, f"{100 * value:.2g}%", "", "", f"≤ {100 * target:g}%", value <= target)


def angle(job: str, value: float, target: float) -> Row:
    return Row(f"{job}: smallest angle", f"{value:.1f}°", "", "", f"≥ {target}°", value >= target)


def eigenvalues() -> Row:
    """With the disc held at zero, where the modes feel its shape the most.

    Their error is of first order in the edge length, so the change from a mesh that is half as
    coarse again is about half of it.
    """
    disc = discs(0, 1)
    cut = genmesh.knife(cube(EDGE), named(disc)).mesh
    meshes = cut, by_gmsh(EDGE, disc), by_gmsh(1.5 * EDGE, disc)
    ours, theirs, coarse = (genmesh.eigenmodes(m, 6, fracture="dirichlet").values for m in meshes)
    gap, error = np.abs(ours / theirs - 1).max(), np.abs(coarse / theirs - 1).max()
    peer = f"Gmsh at 1.5 times the edge {error:.2%}"
    return Row("six eigenvalues, from Gmsh's", f"{gap:.2%}", peer, "", "less", gap < error)


def in_a_million(one: Runs) -> Iterator[Row]:
    large = genmesh.refine(cube(EDGE / 1.04)).mesh
    seconds = runs(large, [discs(seed, 1) for seed in range(3)]).seconds
    yield within(f"the penny in {len(large):,} tets", seconds, one.seconds, "in 100k", 4)
    kept = bytes_in(Patch.to(large, genmesh.knife(large, named(discs(0, 1))).mesh.uncut)) / 1e6
    yield Row("its undo step", f"{kept:.1f} MB", "", "", "≤ 20 MB", kept <= 20)


def rows() -> Iterator[Row]:
    mesh, seeds, some = cube(EDGE), range(SEEDS), range(SEEDS // 3)
    pennies = [discs(seed, 1) for seed in seeds]
    one, afresh = runs(mesh, pennies), cpu(lambda: by_gmsh(EDGE, pennies[0]))[0]
    yield faster(f"a penny in {len(mesh):,} tets", one.seconds, afresh, "Gmsh", 20)
    yield at_most("a penny: area error", one.error, 0.01)
    yield at_most("a penny: cells changed", one.changed, 0.05)
    yield angle("a penny", one.angle, 10)
    yield from in_a_million(one)
    many = runs(mesh, [discs(seed, 20) for seed in range(3)])
    afresh = cpu(lambda: by_gmsh(EDGE, discs(0, 20)))[0]
    yield faster("twenty discs", many.seconds, afresh, "Gmsh", 2)
    for count, chosen in ((2, some), (3, seeds)):
        few = runs(mesh, [discs(seed, count) for seed in chosen])
        yield at_most(f"{count} discs: area error", few.error, 0.01)
        yield angle(f"{count} discs", few.angle, 10)
    ends = mesh.points[mesh.cells.table[:, :2]]
    fine = runs(
        mesh, pennies[: len(some)], np.linalg.norm(np.diff(ends, axis=1), axis=2).mean() / 4
    )
    yield at_most("front at h/4: area error", fine.error, 0.001)
    yield angle("front at h/4", fine.angle, 10)
    flat = runs(mesh, [polygon(seed) for seed in some])
    yield at_most("a polygon: area error", flat.error, 1e-9)
    yield angle("a polygon", flat.angle, 8)
    yield angle("a curved sheet", runs(mesh, [saddle(seed) for seed in some]).angle, 8)
    yield eigenvalues()
    yield faster("a penny", one.seconds, by_mmg(mesh, pennies[0][0]), "Mmg", 1)

"""Elasticity: from a drawn crack to K, the penny against NGSolve, and memory.

Times are CPU seconds on one thread, for both sides.
"""

import resource
import subprocess
import sys
from collections.abc import Iterator

import numpy as np
from measuring import Row, cpu, faster, peak_gigabytes, within
from threadpoolctl import threadpool_limits

import genmesh
from genmesh import Mesh
from genmesh.cracks import Disc, Segment
from genmesh.elasticity import Loads, Material, stress
from genmesh.examples.plates import cracked_plate
from genmesh.physics.elasticity.equilibrium import equilibrium
from genmesh.physics.elasticity.problem import pose
from genmesh.progress import silent
from meshes import arrays

PULL = Loads(fix=["zmin"], traction={"zmax": (0, 0, 1)})


def plate(spacing: float) -> Mesh:
    points, triangles, _ = cracked_plate([(-1, -1), (1, -1), (1, 1), (-1, 1)], [], spacing)
    return Mesh.from_cells(points, {"triangle": triangles})


def fresh(mesh: Mesh) -> Mesh:
    """The same simplices with nothing cached on them."""
    cells = {mesh.cells.shapes[0].name: mesh.cells.table}
    return Mesh.from_cells(mesh.points, cells).with_cuts(mesh.cut_facets)


def drawn_crack() -> Row:
    mesh, loads = plate(0.0305), Loads(traction={"ymax": (0, 1), "ymin": (0, -1)})
    crack = {"crack": Segment((-0.5, 0), (0.5, 0))}
    ours, found = cpu(lambda: stress(genmesh.knife(mesh, crack).mesh, Material(), loads), 3)
    assert abs(found.fronts[0].k[0, 0] / np.sqrt(np.pi / 2) / 1.3337 - 1) < 0.005
    other = plate(0.0305 * np.sqrt(2 * len(mesh) / found.unknowns))
    held = {"xmin": 0, "xmax": 1}
    peer, solution = cpu(lambda: genmesh.solve(fresh(other), order=2, dirichlet=held), 3)
    assert abs(len(solution.coefficients) / found.unknowns - 1) < 0.05
    job = f"Knife to K, {len(mesh):,} triangles, {found.unknowns:,} unknowns"
    return within(job, ours, peer, "our P2 Laplace solve", 3)


def penny() -> Row:
    cube = genmesh.example("cube", size=4)
    block = Mesh.from_cells(20 * cube.points - 10, {"tetra": cube.cells.table})
    mesh = genmesh.knife(block, {"penny": Disc((0, 0, 0), (0, 0, 1), 1)}, front_size=0.1).mesh

    def solve() -> float:
        problem = pose(fresh(mesh), Material(), PULL, "plane-strain", 2)
        return float((equilibrium(problem, silent)[0] * problem.load()).sum())

    ours, work = cpu(solve)
    peers = {name: ngsolve_penny(mesh, name) for name in ("direct", "BDDC")}
    # NGSolve joins the sides along an edge that has both ends on the front.
    assert all(abs(other / work - 1) < 1e-5 for _, other in peers.values())
    name = min(peers, key=lambda name: peers[name][0])
    job = f"Penny, assemble and solve at P2, {len(mesh):,} tets"
    return faster(job, ours, peers[name][0], f"NGSolve {name}", 1)


def ngsolve_penny(mesh: Mesh, solver: str) -> tuple[float, float]:
    """The time, and the work of the load."""
    import netgen.meshing
    import ngsolve as ng

    vertices, made = mesh.subfacets(0), netgen.meshing.Mesh(dim=3)
    points = mesh.points[vertices.parent]
    made.AddPoints(np.ascontiguousarray(points))
    made.AddElements(3, made.AddRegion("body", 3), vertices.local_to_global.astype("i4"), base=0)
    skin = vertices.labels[mesh.cells.facets.corners[mesh.outer_facets]].astype("i4")
    for name, height in (("bottom", -10), ("top", 10)):
        rows = skin[(np.abs(points[skin, 2] - height) < 1e-9).all(axis=1)]
        made.AddElements(2, made.AddRegion(name, 2), rows, base=0)
    grid = ng.Mesh(made)

    def solve() -> float:
        space = ng.VectorH1(grid, order=2, dirichlet="bottom")
        u, v = space.TnT()
        strains = 2 / 2.6 * ng.InnerProduct(ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v)))
        form = ng.BilinearForm(
            (strains + 0.3 / 0.52 * ng.div(u) * ng.div(v)) * ng.dx, symmetric=True
        )
        load = ng.LinearForm(v[2] * ng.ds("top")).Assemble()
        if solver == "direct":
            inverse = form.Assemble().mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        else:
            rough = ng.Preconditioner(form, "bddc")
            inverse = ng.solvers.CGSolver(form.Assemble().mat, rough, tol=1e-9, maxiter=1000)
        return float(ng.InnerProduct((inverse * load.vec).Evaluate(), load.vec))

    return cpu(solve)


def memory() -> Row:
    cells = len(arrays(3, "100k").cells)
    subprocess.run([sys.executable, __file__], check=True)
    peak = peak_gigabytes(resource.RUSAGE_CHILDREN)
    return Row(f"Stress at P2, {cells:,} tets", f"{peak:.2f} GB", "", "", "< 4 GB", peak < 4)


def rows() -> Iterator[Row]:
    with threadpool_limits(1):
        yield memory()
        yield drawn_crack()
        yield penny()


if __name__ == "__main__":
    assert stress(arrays(3, "100k").mesh(), Material(), PULL, refine=False).opening.max() > 0

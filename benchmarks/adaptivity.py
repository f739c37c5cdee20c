"""The first tone of a held slit square to 1e-6, beside two other adaptive loops.

All start from one mesh, with P2 on one thread. The peers mark by Dörfler's rule at 0.5, and are
told the exact value so that they know when to stop. We stop by our own estimate.
"""

from collections.abc import Callable, Iterator

import netgen.meshing
import ngsolve
import numpy as np
import skfem
from measuring import Row, cpu, faster, within
from scipy.sparse.linalg import eigsh
from skfem.helpers import dot, grad
from skfem.models import laplace, mass

from genmesh import Mesh, eigenmodes
from genmesh.base.arrays import BoolArray, FloatArray, IntArray
from genmesh.linalg.threads import one_thread
from genmesh.physics.modes.laplace import mode_passes
from genmesh.progress import silent

EXACT = 8.3713297112
TOLERANCE = 1e-6
SIDE = 4


def rows() -> Iterator[Row]:
    for order, tolerance in ((1, 1e-4), (2, 1e-7)):
        asked = 1, order, "auto", "dirichlet", "dirichlet", tolerance, 200_000, silent
        found = [(p.history[-1][0], p.found.values[0]) for p in mode_passes(_mesh(), *asked)]
        unknowns, values = np.array([row for row in found if row[0] > 1000]).T
        slope = np.polyfit(np.log(unknowns), np.log(values / EXACT - 1), 1)[0]
        job = f"slit square, P{order}: slope of the error against unknowns"
        yield Row(job, f"{slope:.2f}", "", "", f"≤ −{0.95 * order:g}", slope <= -0.95 * order)
    with one_thread():
        (ours, count, error), *peers = map(_best, (_ours, _scikit_fem, _ngsolve))
    job = "slit square, first eigenvalue to 1e-6"
    reached = f"{error:.1e} on {count:,} unknowns"
    yield Row(job, reached, "", "", "< 40,000", count < 40_000)
    yield faster(f"{job}: CPU time", ours, peers[0][0], f"scikit-fem ({peers[0][1]:,} unknowns)", 3)
    yield within(f"{job}: CPU time", ours, peers[1][0], f"NGSolve ({peers[1][1]:,} unknowns)", 1)


def _best(loop: Callable[[], tuple[int, float]]) -> tuple[float, int, float]:
    seconds, (unknowns, value) = cpu(loop, 3)
    assert 0 < value / EXACT - 1 < TOLERANCE
    return seconds, unknowns, value / EXACT - 1


def _arrays() -> tuple[FloatArray, IntArray, IntArray]:
    """The points and triangles of (-1, 1)², and the edges of the slit from 0 to (1, 0)."""
    steps, ids = np.linspace(-1, 1, SIDE + 1), np.arange((SIDE + 1) ** 2).reshape(SIDE + 1, -1)
    points = np.stack(np.meshgrid(steps, steps, indexing="ij"), -1).reshape(-1, 2)
    quads = np.stack([ids[:-1, :-1], ids[1:, :-1], ids[1:, 1:], ids[:-1, 1:]], -1).reshape(-1, 4)
    slit = ids[SIDE // 2 :, SIDE // 2]
    return points, quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3), np.c_[slit[:-1], slit[1:]]


def _mesh() -> Mesh:
    points, triangles, slit = _arrays()
    return Mesh.from_cells(points, {"triangle": triangles}).cut(slit)


def _ours() -> tuple[int, float]:
    held = {"boundary": "dirichlet", "fracture": "dirichlet"}
    modes = eigenmodes(_mesh(), 1, order=2, tolerance=TOLERANCE, **held)
    return len(modes.vectors), modes.values[0]


def _bulk(errors: FloatArray) -> BoolArray:
    """The fewest cells that hold half of the squared error."""
    ranked = np.sort(errors)[::-1]
    return errors >= ranked[np.searchsorted(np.cumsum(ranked), ranked.sum() / 2)]


def _scikit_fem() -> tuple[int, float]:
    """With the jumps of the normal derivative as the estimate, and ARPACK."""

    @skfem.Functional
    def jumps(w):
        return w.h * dot(grad(w["near"]) - grad(w["far"]), w.n) ** 2

    points, triangles, _ = _arrays()
    mesh, element = skfem.MeshTri(points.T.copy(), triangles.T.copy()), skfem.ElementTriP2()
    while True:
        basis = skfem.Basis(mesh, element)
        slit = mesh.facets_satisfying(lambda x: (x[1] == 0) & (x[0] > 0))
        held = np.union1d(mesh.boundary_facets(), slit)
        free = basis.complement_dofs(basis.get_dofs(held))
        stiffness, weight = (form.assemble(basis)[free][:, free] for form in (laplace, mass))
        (value,), vectors = eigsh(stiffness, 1, weight, sigma=0, ncv=8, tol=1e-9)
        if value / EXACT - 1 < TOLERANCE:
            return basis.N, value
        mode, errors = basis.zeros(), np.zeros(mesh.nfacets)
        mode[free] = vectors[:, 0]
        near, far = (skfem.InteriorFacetBasis(mesh, element, side=side) for side in (0, 1))
        sides = {"near": near.interpolate(mode), "far": far.interpolate(mode)}
        errors[near.find] = jumps.elemental(near, **sides)
        errors[held] = 0
        mesh = mesh.refined(np.flatnonzero(_bulk(errors[mesh.t2f].sum(axis=0))))


def _ngsolve() -> tuple[int, float]:
    """With a flux recovered in H(div) as the estimate, and shifted inverse iteration."""
    cut, made = _mesh(), netgen.meshing.Mesh(dim=2)
    # The flux jumps across the slit, so each side gets nodes of its own.
    vertices = cut.subfacets(0)
    made.AddPoints(cut.points[vertices.parent])
    edges = vertices.labels[cut.cells.facets.corners[cut.boundary_facets]]
    for dim, name, table in ((2, "square", vertices.local_to_global), (1, "held", edges)):
        made.AddElements(dim, made.AddRegion(name, dim=dim), table.astype(np.int32), base=0)
    mesh, shift = ngsolve.Mesh(made), 0.0
    while True:
        space = ngsolve.H1(mesh, order=2, dirichlet="held")
        (u, v), mode = space.TnT(), ngsolve.GridFunction(space)
        shifted = ngsolve.grad(u) * ngsolve.grad(v) - shift * u * v
        left, right = (
            ngsolve.BilinearForm(form * ngsolve.dx, symmetric=True).Assemble().mat
            for form in (shifted, u * v)
        )
        inverse = left.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        mode.vec[:], load, value, before = 1, mode.vec.CreateVector(), 1.0, 0.0
        while abs(value - before) > 1e-9 * value:
            load.data = right * mode.vec
            mode.vec.data = inverse * load
            norm = ngsolve.InnerProduct(mode.vec, (right * mode.vec).Evaluate())
            value, before = shift + ngsolve.InnerProduct(mode.vec, load) / norm, value
            mode.vec.data /= norm**0.5
        if value / EXACT - 1 < TOLERANCE:
            return space.ndof, value
        flux = ngsolve.GridFunction(ngsolve.HDiv(mesh, order=1))
        flux.Set(ngsolve.grad(mode))
        miss = ngsolve.grad(mode) - flux
        errors = ngsolve.Integrate(miss * miss, mesh, order=2, element_wise=True).NumPy()
        made.Elements2D().NumPy()["refine"] = _bulk(errors)
        mesh.Refine()
        shift = 0.9 * value

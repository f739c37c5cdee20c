"""Boundary elements: known answers, a disc against NGSolve, and following the slider.

Times are CPU seconds on one thread.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import ngsolve
import numpy as np
from measuring import Row, cpu, duration, within
from netgen import meshing
from ngsolve.bem import LaplaceSL
from threadpoolctl import threadpool_limits

import genmesh
from genmesh.progress import silent
from genmesh_viewer.features.fields.screen.request import Scatter

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from screen_meshes import disc, half_discs, strip

LIVE = 0.2
"""The seconds within which a picture follows a slider."""


def peer_added_mass(mesh: genmesh.Mesh) -> tuple[float, float]:
    """NGSolve's time and answer, with the same elements, its multipole method and CG."""
    surface = meshing.Mesh(dim=3)
    surface.AddPoints(np.array(mesh.points))
    surface.Add(meshing.FaceDescriptor(surfnr=1, domin=0, domout=0, bc=1))
    surface.AddElements(dim=2, index=1, data=mesh.cells.table.astype(np.int32), base=0)
    surface.SetBCName(0, "disc")
    theirs = ngsolve.Mesh(surface)
    space = ngsolve.H1(theirs, order=1, definedon=theirs.Boundaries("disc"))
    free = ngsolve.BitArray((np.linalg.norm(mesh.points, axis=1) < 1 - 1e-9).tolist())

    def solve() -> float:
        u, v = space.TnT()
        curl_u, curl_v = (
            ngsolve.Cross(ngsolve.specialcf.normal(3), ngsolve.grad(w).Trace()) for w in (u, v)
        )
        operator = LaplaceSL(curl_u * ngsolve.ds) * curl_v * ngsolve.ds
        load = ngsolve.LinearForm(v.Trace() * ngsolve.ds).Assemble().vec
        solver = ngsolve.solvers.CGSolver(
            operator.mat, pre=ngsolve.Projector(free, True), tol=1e-3, maxiter=500
        )
        return float(ngsolve.InnerProduct((solver * load).Evaluate(), load))

    return cpu(solve)


def known_answers() -> Iterator[Row]:
    star, plate = genmesh.example("star-screen", size=2), disc(22, graded=True)
    cases = [
        ("Strip, added mass", strip(2), {"tolerance": 1e-4}, np.pi),
        ("Star, added mass", star, {"tolerance": 1e-4}, 2 * np.pi * 4 ** (-2 / 3)),
        *(
            (f"Strip, k = {k}", strip(2), {"tolerance": 1e-4, "wavenumber": k}, 2 * share)
            for k, share in ((0.25, 0.0105389), (1, 1.0908039), (5, 2.1005260))
        ),
        ("Graded disc, added mass", plate, {}, 8 / 3),
        ("Graded disc, k = 1", plate, {"wavenumber": 1}, 0.0821226 * np.pi),
        ("Graded disc, k = 5", plate, {"wavenumber": 5}, 1.9152510 * np.pi),
        ("Three half discs, added mass", half_discs(8), {"tolerance": 0.01}, 2.125),
    ]
    for name, mesh, options, exact in cases:
        seconds, result = cpu(lambda: genmesh.scatter(mesh, **options))  # noqa: B023
        value, target = result.added_mass or result.cross_section, 1e-4 if mesh.dim == 1 else 0.01
        job, error = f"{name}: {result.unknowns:,} unknowns, {duration(seconds)}", value / exact - 1
        yield Row(
            job,
            f"{value:.6g}",
            f"known {exact:.6g}",
            f"{error:.1e}",
            f"{target:g}",
            abs(error) < target,
        )


def against_ngsolve() -> Row:
    mesh = disc(23)
    ours, result = cpu(lambda: genmesh.scatter(mesh))
    peer, answer = peer_added_mass(mesh)
    errors = [abs(value / (8 / 3) - 1) for value in (result.added_mass, answer)]
    assert errors[0] < 1.05 * errors[1], errors
    job = f"Disc of {len(mesh):,} triangles, errors {errors[0]:.2%} and {errors[1]:.2%}"
    return within(job, ours, peer, "NGSolve", 1)


def sliding() -> Row:
    mesh = genmesh.example("star-screen", size=167)
    times = [
        cpu(lambda: next(Scatter(wavenumber=k).answer(mesh, silent)))[0]  # noqa: B023
        for k in np.linspace(1, 20, 9)
    ]
    seconds, job = float(np.median(times)), f"A new wavenumber to its picture, {len(mesh)} segments"
    return Row(job, duration(seconds), "", "", f"≤ {duration(LIVE)}", seconds <= LIVE)


def rows() -> Iterator[Row]:
    ngsolve.SetNumThreads(1)
    with threadpool_limits(1):
        yield sliding()
        yield against_ngsolve()
        yield from known_answers()

"""Ten modes: from cold, after an edit, and on a million tets."""

import multiprocessing
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from measuring import Row, duration, faster, peak_gigabytes, timed
from scipy.sparse.linalg import eigsh

from genmesh import Mesh, eigenmodes, mass_matrix, stiffness_matrix
from genmesh.base.arrays import FloatArray
from genmesh.linalg.threads import one_thread
from genmesh.mesh.topology.stars import facets_holding
from genmesh.physics.modes.live import LiveModes
from meshes import arrays

COUNT = 10
EDITS = 3


def rows() -> Iterator[Row]:
    # First, because a child process starts with the peak memory of its parent.
    arrays(3, "1M")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        million = pool.submit(_million).result()
    yield from _hundred_thousand(2, "triangles", 1.7, 15)
    yield from _hundred_thousand(3, "tets", 3, 50)
    yield from million


def _hundred_thousand(
    dim: int, cells: str, cold_target: float, edit_target: float
) -> Iterator[Row]:
    mesh = arrays(dim, "100k").mesh()
    stiffness, mass = stiffness_matrix(mesh), mass_matrix(mesh)
    # On a busy machine, more threads make the peer several times slower.
    with one_thread():
        peer, (values, _) = timed(lambda: eigsh(stiffness, COUNT, mass, sigma=-1), 3)
    ours, modes = timed(lambda: eigenmodes(mesh, COUNT), 3)
    assert _error(modes.values, np.sort(values)) < 1e-8
    yield faster(
        f"10 modes from cold, assembly included, 100k {cells}", ours, peer, "eigsh", cold_target
    )

    live, runs = LiveModes(), {"cutting": [], "uncutting": []}
    list(live.solve(mesh, COUNT))
    history = [mesh]
    for _ in range(EDITS):
        history.append(_grown(history[-1]))
    for verb, meshes in (("cutting", history[1:]), ("uncutting", history[-2::-1])):
        for edited in meshes:
            live.upkeep()
            first, last, estimate, polished = _edit(live, edited)
            cold = eigenmodes(edited, COUNT).values
            runs[verb].append((first, last, _error(estimate, cold), _error(polished, cold)))
    for verb, measured in runs.items():
        first, last, _, _ = np.median(measured, axis=0)
        _, _, rough, fine = np.max(measured, axis=0)
        job = f"10 modes after {verb} a few facets, 100k {cells}"
        yield faster(f"{job}: first result", first, peer, "eigsh", edit_target)
        yield Row(f"{job}: its error", f"{rough:.1e}", "", "", "≤ 1e-3", rough <= 1e-3)
        yield Row(
            f"{job}: polished", f"{fine:.1e} in {duration(last)}", "", "", "≤ 1e-8", fine <= 1e-8
        )


def _million() -> list[Row]:
    mesh, live, reports = arrays(3, "1M").mesh(), LiveModes(), [time.perf_counter()]
    *_, (modes, _) = live.solve(
        mesh, COUNT, progress=lambda *_: reports.append(time.perf_counter())
    )
    first, last, estimate, polished = _edit(live, edited := _grown(mesh))
    peak = peak_gigabytes()
    del live
    stiffness, mass = stiffness_matrix(mesh), mass_matrix(mesh)
    loads = mass @ modes.vectors[:, 1:] * modes.values[1:]
    assert np.linalg.norm(stiffness @ modes.vectors[:, 1:] - loads) < 1e-6 * np.linalg.norm(loads)
    assert len(edited.subfacets(0)) > len(mesh.subfacets(0))
    assert (polished <= modes.values).all()
    gaps = np.diff(reports)
    cold = f"{duration(gaps.sum())}, silent for at most {duration(gaps.max())}"
    error = _error(estimate, polished)
    edit = f"{error:.1e} in {duration(first)}, polished in {duration(last)}"
    return [
        Row("10 modes from cold, 1M tets", cold, "", "", "finishes", True),
        Row("10 modes after cutting a few facets, 1M tets", edit, "", "", "≤ 1e-3", error <= 1e-3),
        Row(
            "memory of the solving process, 1M tets",
            f"{peak:.2f} GB",
            "",
            "",
            "≤ 1.5 GB",
            peak <= 1.5,
        ),
    ]


def _edit(live: LiveModes, edited: Mesh) -> tuple[float, float, FloatArray, FloatArray]:
    """The times of the first and last results, with no topology known, and their values."""
    start = time.perf_counter()
    solving = live.solve(edited.with_cuts(edited.cut_facets), COUNT)
    results = [(time.perf_counter() - start, modes.values) for modes, _ in solving]
    return results[0][0], results[-1][0], results[0][1], results[-1][1]


def _grown(mesh: Mesh) -> Mesh:
    """The mesh with three vertices of its front split, by three more edges or six more faces."""
    random, facets = np.random.default_rng(len(mesh.cut_facets)), mesh.cells.facets
    for _ in range(3):
        sides = np.bincount(mesh.subfacets(0).parent)
        vertex = random.choice(mesh.cut_vertices[sides[mesh.cut_vertices] == 1])
        holding = facets_holding(mesh.cells, np.array([vertex]))
        beside = facets.cell[holding[mesh.twin[holding] < 0]]
        # The fracture grows outwards, to a vertex that it has not reached.
        fresh = (~np.isin(mesh.cells.table[beside], mesh.cut_vertices)).sum(axis=1)
        cell = beside[np.argmax(fresh)]
        mesh = mesh.with_cuts(np.r_[mesh.cut_facets, holding[facets.cell[holding] == cell]])
    return mesh


def _error(values: FloatArray, exact: FloatArray) -> float:
    zero = exact < 1e-9 * exact[-1]
    assert not values[zero].any()
    return float(np.abs(values[~zero] / exact[~zero] - 1).max())

"""Orienting the edges of hexes, against deal.II's `consistently_order_cells` if it is installed."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import permutations, product
from pathlib import Path

import numpy as np
from measuring import Row, duration, timed, within

from genmesh import Mesh, sheets
from genmesh.base.arrays import FloatArray, IntArray
from genmesh.sheets.boxes import PLACES

_HEADER = Path("/usr/include/deal.II/grid/grid_tools.h")
_PROJECT = """cmake_minimum_required(VERSION 3.13)
find_package(deal.II REQUIRED)
deal_ii_initialize_cached_variables()
project(peer CXX C)
add_executable(peer "{source}")
deal_ii_setup_target(peer RELEASE)
"""
_REPEATS = 3


def block(size: int) -> tuple[FloatArray, IntArray]:
    """The points and hexes of a cube, each hex rotated at random."""
    points = np.indices((size + 1,) * 3).reshape(3, -1).T
    lowest = np.flatnonzero((points < size).all(axis=1))
    steps, signed = PLACES @ [(size + 1) ** 2, size + 1, 1], 2 * PLACES - 1
    cases = product(permutations(range(3)), product([1, -1], repeat=3))
    matrices = (np.eye(3)[list(axes)] * signs for axes, signs in cases)
    moved = (signed @ matrix for matrix in matrices if np.linalg.det(matrix) > 0)
    turns = np.array([steps[(each[:, None] == signed).all(2).argmax(1)] for each in moved])
    chosen = np.random.default_rng(0).integers(len(turns), size=len(lowest))
    return points.astype(np.float64), lowest[:, None] + turns[chosen]


def ours(points: FloatArray, hexes: IntArray) -> tuple[float, float]:
    """The seconds to orient a mesh, and to do so from bare arrays. No run finds a cache."""
    runs = []
    for _ in range(_REPEATS):
        building, mesh = timed(lambda: Mesh.from_cells(points, {"hexahedron": hexes}))
        orienting, mesh = timed(lambda mesh=mesh: sheets.orient(mesh))
        runs.append((orienting, building + orienting))
    assert sheets.is_consistent(mesh)
    return min(run[0] for run in runs), min(run[1] for run in runs)


def deal_ii(points: FloatArray, hexes: IntArray) -> float:
    """The seconds that the peer takes. Our checker judges what it gives."""
    with tempfile.TemporaryDirectory() as name:
        folder, source = Path(name), Path(__file__).resolve().with_suffix(".cpp")
        (folder / "CMakeLists.txt").write_text(_PROJECT.format(source=source))
        for step in (["-DCMAKE_BUILD_TYPE=Release", "."], ["--build", "."]):
            subprocess.run(["cmake", *step], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        times, file = [], folder / "hexes"
        for _ in range(_REPEATS):
            hexes.astype(np.uint32).tofile(file)
            times.append(float(subprocess.check_output([folder / "peer", file])))
        oriented = np.fromfile(file, np.uint32).reshape(-1, 8).astype(np.int64)
    assert sheets.is_consistent(Mesh.from_cells(points, {"hexahedron": oriented}))
    return min(times)


def rows() -> Iterator[Row]:
    million = block(100)
    (small, _), (large, from_arrays) = ours(*block(50)), ours(*million)
    exponent = np.log(large / small) / np.log(8)
    both = f"{duration(small)} to {duration(large)}"
    yield Row(
        "orient 125k to 1M hexes", both, "", f"n^{exponent:.2f}", "≤ n^1.15", exponent <= 1.15
    )
    if not _HEADER.exists():
        print("libdeal.ii-dev is not installed, so sheets have no peer.", file=sys.stderr)
        return
    peer = deal_ii(*million)
    yield within("orient 1M hexes", large, peer, "deal.II", 1)
    yield within("orient 1M hexes, from bare arrays", from_arrays, peer, "deal.II", 1)

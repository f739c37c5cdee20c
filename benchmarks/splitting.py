"""From arrays to generalized vertices, against MEDCoupling's `crackAlong`."""

import subprocess
import sys
from collections.abc import Iterator

import medcoupling
import numpy as np
from measuring import Row, duration, faster, peak_gigabytes, timed

import genmesh
from meshes import FOLDER, Arrays, arrays


def crack_along(data: Arrays) -> tuple[float, int]:
    """How long MEDCoupling takes to split the mesh, and its number of nodes afterwards."""
    dim = data.cells.shape[1] - 1
    coordinates = medcoupling.DataArrayDouble(data.points[:, :dim].copy())
    kinds = {2: medcoupling.NORM_SEG2, 3: medcoupling.NORM_TRI3, 4: medcoupling.NORM_TETRA4}
    file = medcoupling.MEDFileUMesh()
    for level, rows in ((0, data.cells), (-1, data.fracture)):
        part = medcoupling.MEDCoupling1SGTUMesh("mesh", kinds[rows.shape[1]])
        part.setCoords(coordinates)
        part.setNodalConnectivity(medcoupling.DataArrayInt(rows.ravel().copy()))
        file.setMeshAtLevel(level, part.buildUnstructured())
    group = medcoupling.DataArrayInt(np.arange(len(data.fracture)))
    group.setName("fracture")
    file.setGroupsAtLevel(-1, [group])
    seconds, _ = timed(lambda: file.crackAlong("fracture", False))
    return seconds, file.getNumberOfNodes()


def _growth(refinements: int) -> tuple[int, float, float]:
    """Cells, seconds and gigabytes of one split in a fresh process."""
    path = FOLDER / f"3d-refined-{refinements}.npz"
    if not path.exists():
        fine = genmesh.refine(arrays(3, "1.3M").mesh(), refinements).mesh
        fracture = fine.cells.facet_vertices(fine.cut_facets)
        np.savez(path, points=fine.points, cells=fine.cells.table, fracture=fracture)
    run = subprocess.run([sys.executable, __file__, path], capture_output=True, check=True)
    cells, seconds, gigabytes = run.stdout.split()
    return int(cells), float(seconds), float(gigabytes)


def rows() -> Iterator[Row]:
    for dim, name, target in ((3, "tets", 8), (2, "triangles", 5)):
        data = arrays(dim, "1M")
        ours, count = timed(lambda data=data: len(data.mesh().subfacets(0)), 3)
        peer, nodes = crack_along(data)
        assert count == nodes, (count, nodes)
        yield faster(
            f"arrays to generalized vertices, 1M {name}", ours, peer, "`crackAlong`", target
        )
    (few, quick, small), (many, slow, large) = _growth(0), _growth(1)
    for what, ours, peer, ratio in (
        ("time", duration(slow), duration(quick), slow / quick),
        ("memory", f"{large:.2f} GB", f"{small:.2f} GB", large / small),
    ):
        per_cell = ratio * few / many
        job = f"the same on {many / 1e6:.1f}M tets: {what}"
        yield Row(
            job,
            ours,
            f"{few / 1e6:.1f}M tets {peer}",
            f"{per_cell:.2f}× per cell",
            "≤ 1.5×",
            per_cell <= 1.5,
        )


if __name__ == "__main__":
    with np.load(sys.argv[1]) as stored:
        big = Arrays(**stored)
    print(len(big.cells), timed(lambda: big.mesh().subfacets(0))[0], peak_gigabytes())

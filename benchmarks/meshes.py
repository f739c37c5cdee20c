"""The benchmark's meshes, made by Gmsh once and kept in build/benchmarks."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from genmesh import Mesh
from genmesh.base.arrays import FloatArray, IntArray

FOLDER = Path(__file__).resolve().parents[1] / "build" / "benchmarks"

_SIZES = {
    (2, "100k"): 0.00475,
    (2, "1M"): 0.00152,
    (3, "100k"): 0.0362,
    (3, "1M"): 0.0163,
    (3, "1.3M"): 0.0153,
}


@dataclass(frozen=True)
class Arrays:
    points: FloatArray
    cells: IntArray
    fracture: IntArray

    @property
    def shape(self) -> str:
        return "triangle" if self.cells.shape[1] == 3 else "tetra"

    def mesh(self) -> Mesh:
        """A new fractured mesh, with nothing cached on it."""
        return Mesh.from_cells(self.points, {self.shape: self.cells}).cut(self.fracture)


def arrays(dim: int, size: str) -> Arrays:
    """A square with two crossing cracks, or a cube with three crossing screens."""
    path = FOLDER / f"{dim}d-{size}.npz"
    if not path.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        np.savez(path.with_suffix(".part.npz"), **vars(_generated(dim, _SIZES[dim, size])))
        path.with_suffix(".part.npz").replace(path)
    with np.load(path) as stored:
        return Arrays(**stored)


def _generated(dim: int, edge: float) -> Arrays:
    import gmsh

    gmsh.initialize(readConfigFiles=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.MeshSizeMin", edge)
        gmsh.option.setNumber("Mesh.MeshSizeMax", edge)
        gmsh.option.setNumber("Mesh.Algorithm3D", 1)
        occ = gmsh.model.occ
        if dim == 2:
            body = occ.addRectangle(0, 0, 0, 1, 1)
            ends = [
                occ.addPoint(x, y, 0) for x, y in [(0.2, 0.5), (0.8, 0.5), (0.5, 0.2), (0.5, 0.8)]
            ]
            cracks = [occ.addLine(*ends[:2]), occ.addLine(*ends[2:])]
        else:
            body = occ.addBox(0, 0, 0, 1, 1, 1)
            cracks = [occ.addRectangle(0.25, 0.25, 0.5, 0.5, 0.5) for _ in range(3)]
            occ.rotate([(2, cracks[1])], 0.5, 0.5, 0.5, 1, 0, 0, np.pi / 2)
            occ.rotate([(2, cracks[2])], 0.5, 0.5, 0.5, 0, 1, 0, np.pi / 2)
        _, parts = occ.fragment([(dim, body)], [(dim - 1, crack) for crack in cracks])
        occ.synchronize()
        gmsh.model.mesh.generate(dim)
        points = gmsh_points()
        fracture = np.vstack([gmsh_rows(*entity) for part in parts[1:] for entity in part])
        return Arrays(points, gmsh_rows(dim, -1), fracture)
    finally:
        gmsh.finalize()


def gmsh_points() -> FloatArray:
    """Those of the mesh that Gmsh holds."""
    import gmsh

    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.empty((len(tags), 3))
    points[tags - 1] = coordinates.reshape(-1, 3)
    return points


def gmsh_rows(dim: int, tag: int) -> IntArray:
    """The simplices of one of its entities or, for a tag of -1, of all."""
    import gmsh

    return (
        np.asarray(gmsh.model.mesh.getElements(dim, tag)[2][0], np.int64).reshape(-1, dim + 1) - 1
    )

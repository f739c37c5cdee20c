"""Looking for every kind of problem, against reading the mesh and splitting it."""

from collections.abc import Iterator

from measuring import Row, timed, within

import genmesh
from genmesh.checks.survey import findings
from meshes import FOLDER, arrays


def rows(size: str = "1M") -> Iterator[Row]:
    data, path = arrays(3, size), FOLDER / f"3d-{size}.msh"
    if not path.exists():
        groups = {"fracture": data.fracture}
        genmesh.write(path, genmesh.Mesh.from_cells(data.points, {data.shape: data.cells}, groups))

    def split() -> genmesh.Mesh:
        mesh = genmesh.read(path).cut("fracture")
        mesh.subfacets(0)
        return mesh

    reading, checking = [], []
    for _ in range(3):
        seconds, mesh = timed(split)
        reading.append(seconds)
        seconds, found = timed(lambda mesh=mesh: findings(mesh))
        checking.append(seconds)
        assert {finding.kind for finding in found} <= {"slivers"}, found
    yield within(
        f"checking {size} tets", min(checking), min(reading), "reading `.msh` and splitting", 2
    )

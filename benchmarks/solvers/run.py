"""Have solvers read unedited exports, and hold their answers against our own matrices.

Each solves -Δu + u = 0 with first-order elements, a flux of 2 into the plus side and of -1 into the
minus side, and reports the integral of u over each side and the size of each region. A solver's
script gets the file, and as JSON the printed tags of the sides and the regions.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.sparse.linalg import spsolve

import genmesh
from genmesh.fracture.sides import plus_and_minus
from genmesh.geometry.measures import lengths, row_areas, row_sizes

SUFFIXES = {"fenicsx": ".xdmf", "ngsolve": ".msh", "mfem": ".msh"}
LOADS = 2.0, -1.0


def built_in(folder: Path) -> list[tuple[Path, str]]:
    """Boxes with an edge crack, whose regions overlap and have blanks in their names."""
    import gmsh

    cases = []
    for name, dim, regular, order in (
        ("triangles", 2, False, 1),
        ("quads", 2, True, 1),
        ("triangles-6", 2, False, 2),
        ("tets", 3, False, 1),
        ("tets-10", 3, False, 2),
        ("hexes", 3, True, 1),
    ):
        gmsh.initialize(readConfigFiles=False)
        gmsh.option.setNumber("General.Terminal", 0)
        model, occ, corners = gmsh.model, gmsh.model.occ, [(0, 0), (1, 0), (0, 1), (1, 1)]
        add = occ.addBox if dim == 3 else occ.addRectangle
        occ.fragment([(dim, add(x, y, 0, *[1] * dim)) for x, y in corners], [])
        occ.synchronize()
        crack = model.getEntitiesInBoundingBox(-0.1, 0.9, -1, 1.1, 1.1, 2, dim - 1)
        model.addPhysicalGroup(dim - 1, [tag for _, tag in crack], name="crack")
        model.addPhysicalGroup(dim, [1, 2, 3, 4], name="all")
        model.addPhysicalGroup(dim, [1, 2], name="lower half")
        model.addPhysicalGroup(dim, [1, 3])
        gmsh.option.setNumber("Mesh.MeshSizeMax", 0.3)
        if regular:
            model.mesh.setTransfiniteAutomatic()
        model.mesh.generate(dim)
        model.mesh.setOrder(order)
        gmsh.write(str(path := folder / f"{name}.msh"))
        gmsh.finalize()
        cases.append((path, "crack"))
    return cases


def expected(mesh: genmesh.Mesh, regions: list[str]) -> list[float]:
    """For straight cells whose facets are segments, triangles or parallelograms."""
    labels, mass, weights = mesh.subfacets(0).labels, genmesh.mass_matrix(mesh), []
    for facets in plus_and_minus(mesh).T:
        corners, rows = mesh.cells.facets.corners[facets], mesh.cells.facet_vertices(facets)
        sizes = row_sizes(mesh.points, rows)
        sizes = lengths(row_areas(mesh.points, rows)) if mesh.dim == 3 else sizes
        shares = np.repeat(sizes / corners.shape[1], corners.shape[1])
        weights.append(np.bincount(labels[corners].ravel(), shares, mass.shape[0]))
    u = spsolve((genmesh.stiffness_matrix(mesh) + mass).tocsc(), np.dot(LOADS, weights))
    (shape,) = mesh.cells.shapes
    groups = {group.name: group.members for group in mesh.groups if group.dim == mesh.dim}
    parts = [{shape.name: mesh.cells.table[groups[name]]} for name in regions]
    sizes = [genmesh.mass_matrix(genmesh.Mesh.from_cells(mesh.points, p)).sum() for p in parts]
    return [*np.dot(weights, u), *sizes]


def error(solver: str, path: Path, fracture: str, folder: Path) -> float:
    """The largest relative difference between the solver's numbers and ours."""
    out, mesh = folder / f"export{SUFFIXES[solver]}", genmesh.read(path).cut(fracture)
    command = [Path(sys.executable).with_name("genmesh"), "export", path, "--fracture", fracture]
    tags = answer([*command, "--for", solver, "-o", out, "--json"])["tags"]
    keys = {(tag["name"], tag["holds"]): tag["numbers"] or tag["names"] for tag in tags}
    regions = [group.name for group in mesh.groups if group.dim == mesh.dim]
    task = {
        "sides": [keys[f"{fracture}_{side}", "facets"] for side in ("plus", "minus")],
        "loads": LOADS,
        "regions": [keys[name, "cells"] for name in regions],
    }
    python = os.environ.get(f"{solver.upper()}_PYTHON", "/usr/bin/python3")
    found = answer([python, Path(__file__).with_name(f"in_{solver}.py"), out, json.dumps(task)])
    return float(np.abs(np.divide(found, expected(mesh, regions)) - 1).max())


def answer(command: list[object]):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return json.loads(done.stdout.splitlines()[-1])


def main() -> int:
    worst = 0.0
    with tempfile.TemporaryDirectory() as name:
        cases = [(Path(sys.argv[1]), sys.argv[2])] if sys.argv[1:] else built_in(Path(name))
        for path, fracture in cases:
            for solver in os.environ.get("SOLVERS", " ".join(SUFFIXES)).split():
                worst = np.max([worst, own := error(solver, path, fracture, Path(name))])
                print(f"{path.name:20} {solver:8} differs by {own:.0e}", flush=True)
    return int(not worst < 1e-8)


if __name__ == "__main__":
    sys.exit(main())

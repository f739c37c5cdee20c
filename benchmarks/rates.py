"""HHO's rates of convergence, each fitted on three meshes of the unit square or cube."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
from measuring import Row

from genmesh import Mesh, eigenmodes, solve
from genmesh.examples.voronoi import even_seeds, voronoi
from genmesh.geometry.measures import dots
from genmesh.geometry.polytopes.polytopes import polytopes_of
from genmesh.geometry.polytopes.quadrature import cell_rules
from genmesh.spaces.hho.potentials import Potential

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from tiles import tiled

FAMILIES = {"Voronoi polygons": 2, "distorted quads": 2, "Voronoi polyhedra": 3, "warped hexes": 3}
SCHEMES = ("hho", 0), ("hho", 1), ("hho", 2), ("hho-reduced", 1), ("hho-reduced", 2)
SIDES = {2: ((32, 64, 128), (24, 48, 96), (16, 32, 64)), 3: ((12, 16, 20), (6, 8, 10), (6, 8, 10))}
"""Cells along a side, by dimension and degree."""
WAVE = np.array([2.0, 1.0, 1.5])
LEEWAY = 0.2


def rows() -> Iterator[Row]:
    for name, dim in FAMILIES.items():
        for method, degree in SCHEMES:
            sides = SIDES[dim][degree]
            errors = [_errors(_mesh(name, side), method, degree + 1) for side in sides]
            rates = -np.polyfit(np.log(sides), np.log(errors), 1)[0]
            theory = np.array([1, 2]) * (degree + 1)
            job = f"{method}, k = {degree}, {name}: rates in energy and of an eigenvalue"
            target = f"{theory[0]}, {theory[1]} ± {LEEWAY:g}"
            met = bool((np.abs(rates - theory) <= LEEWAY).all())
            yield Row(job, f"{rates[0]:.2f}, {rates[1]:.2f}", "", "", target, met)


def _errors(mesh: Mesh, method: str, order: int) -> tuple[float, float]:
    wave = WAVE * (np.arange(3) < mesh.dim)
    u = "sin({}*x + {}*y + {}*z)".format(*wave)
    source, held = f"{wave @ wave} * {u}", {"boundary": u}
    field = solve(mesh, order=order, method=method, source=source, dirichlet=held).field
    assert isinstance(field, Potential)
    polytopes, squared = polytopes_of(mesh), 0.0
    for rule in cell_rules(polytopes, np.arange(len(mesh)), 2 * order):
        cells, points = np.repeat(rule.owners, rule.weights.shape[1]), rule.points.reshape(-1, 3)
        misses = field.polynomials.gradients(cells, points) - np.outer(np.cos(points @ wave), wave)
        squared += (rule.weights.ravel() * polytopes.cells.measures[cells]) @ dots(misses, misses)
    # In the square, the error of the lowest eigenvalue would sink into rounding.
    count, exact = (4, 8 * np.pi**2) if mesh.dim == 2 else (1, 3 * np.pi**2)
    modes = eigenmodes(mesh, count, order=order, method=method, boundary="dirichlet")
    return squared**0.5, abs(modes.values[-1] - exact)


def _mesh(name: str, side: int) -> Mesh:
    if name == "Voronoi polygons":
        return voronoi(even_seeds(2, side))
    if name == "distorted quads":
        return _shaken(2, side)
    return tiled(voronoi(even_seeds(3, 2)) if "Voronoi" in name else _shaken(3, 2), side // 2)


def _shaken(dim: int, side: int) -> Mesh:
    ids = np.arange((side + 1) ** dim).reshape((side + 1,) * dim)
    points = np.array(list(product(range(side + 1), repeat=dim))) / side
    square = (0, 0), (1, 0), (1, 1), (0, 1)
    corners = square if dim == 2 else [(*xy, z) for z in (0, 1) for xy in square]
    boxes = np.column_stack([ids[tuple(slice(c, c + side) for c in at)].ravel() for at in corners])
    mesh = Mesh.from_cells(points, {"quad" if dim == 2 else "hexahedron": boxes})
    shifts = np.random.default_rng(0).uniform(-0.2, 0.2, mesh.points.shape) / side
    return replace(mesh, points=mesh.points + shifts * ((mesh.points > 0) & (mesh.points < 1)))

"""Gauss rules on the reference cells: a simplex with a corner at the origin, or the unit box."""

from functools import cache
from itertools import product

import numpy as np
import scipy

from genmesh.base.arrays import FloatArray, frozen
from genmesh.mesh import shapes
from genmesh.mesh.shapes import Shape


@cache
def quadrature(shape: Shape, degree: int) -> tuple[FloatArray, FloatArray]:
    """Points (q, dim) and weights (q,) of a Gauss rule that is exact up to a degree."""
    powers = range(shape.dim - 1, -1, -1) if shape.is_simplex else [0] * shape.dim
    rules = [scipy.special.roots_jacobi(degree // 2 + 1, power, 0) for power in powers]
    points = (np.array(list(product(*(rule[0] for rule in rules)))) + 1) / 2
    weights = np.prod(list(product(*(rule[1] for rule in rules))), axis=1)
    if shape.is_simplex:
        points[:, 1:] *= np.cumprod(1 - points, axis=1)[:, :-1]
    return frozen(points), frozen(weights / 2 ** (sum(powers) + shape.dim))


@cache
def simplex_rule(dim: int, degree: int) -> tuple[FloatArray, FloatArray]:
    """Barycentric points (q, dim + 1) and weights (q,) that give exact means up to a degree."""
    if not dim:
        return np.ones((1, 1)), np.ones(1)
    points, weights = quadrature(shapes.SIMPLICES[dim], degree)
    return np.column_stack([1 - points.sum(axis=1), points]), weights / weights.sum()

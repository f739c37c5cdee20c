"""Where the sides of a fracture pass through each other, since nothing keeps them apart."""

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.geometry.measures import dots, facet_centres, inward_normals, lengths
from genmesh.mesh.mesh import Mesh
from genmesh.spaces.lagrange.nodal import NodalField

_NOISE = 0.02
"""Sides that only slide still cross by up to this share of their largest jump."""


def gaps(mesh: Mesh, displacement: NodalField) -> tuple[FloatArray, FloatArray]:
    """At the middle of each cut facet: how far it opens, and how deep its sides overlap, or 0."""
    centres, cells = facet_centres(mesh, mesh.cut_facets), mesh.cells.facets.cell[mesh.cut_pairs]
    jumps = np.subtract(*(displacement.evaluate(mesh, side, centres) for side in cells.T))
    opening = dots(jumps, inward_normals(mesh, mesh.cut_facets)[:, : mesh.dim])
    rounding = 1e-7 * np.abs(displacement.coefficients).max()
    noise = _NOISE * lengths(jumps).max(initial=0) + rounding
    return opening, np.where(opening < -noise, -opening, 0)

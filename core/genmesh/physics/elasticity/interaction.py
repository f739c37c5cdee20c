"""The interaction integral of a displacement with Williams's fields, in its domain form.

For an auxiliary gradient H with stress S, and a virtual advance q e₁, it is

    ∫ P·∇q + ∫ q c − ∮ q P·n,    P = σ H e₁ + S ∂₁u − (σ:H) e₁.

On a straight front with no weight, c is 0. On a curved one the plane fields are neither
compatible nor in equilibrium, and c makes up for it (Gosz and Moran, "An interaction energy
integral method for computation of mixed-mode stress intensity factors along non-planar crack
fronts in three dimensions"). The last term is over the sides and any other boundary in reach.

The weight q is of first order, so the integral is found once for each vertex's hat function, and
every domain is a sum of those.
"""

from dataclasses import dataclass

import numpy as np

from genmesh.base.arrays import NO_INDICES, FloatArray, IntArray, distinct, spans, sums
from genmesh.geometry.measures import cell_centres, dots, lengths
from genmesh.mesh.topology.components import components
from genmesh.physics.elasticity.fronts import Curve
from genmesh.physics.elasticity.problem import Problem
from genmesh.spaces.lagrange.reference import basis_values
from genmesh.spaces.lagrange.samples import Samples, crowded, gauss, in_cells, on_facets


@dataclass(frozen=True, eq=False)
class _Fields:
    """At places of shape (n, q), in the frame of the front. The mode comes first."""

    frames: FloatArray
    gradient: FloatArray
    stress: FloatArray
    auxiliary: FloatArray
    auxiliary_stress: FloatArray
    bends: FloatArray
    """How the frame turns per length along e₃, at the place itself; shape (n, q, 2)."""

    def local(self, vectors: FloatArray) -> FloatArray:
        return _applied(self.frames, vectors)

    def work(self, force: FloatArray) -> FloatArray:
        """That of a force, given in the frame, on H e₁."""
        return dots(self.auxiliary[..., 0], force)

    def own_flux(self) -> FloatArray:
        """P, less its first term."""
        flux = _applied(self.auxiliary_stress, self.gradient[..., 0])
        flux[..., 0] -= self.energy()
        return flux

    def energy(self) -> FloatArray:
        return np.asarray(np.einsum("...ij,...ij->...", self.stress, self.auxiliary))

    def curvature_terms(self) -> FloatArray:
        bends, other, slope = self.bends, self.auxiliary_stress, self.gradient

        def turned(vector: FloatArray) -> FloatArray:
            """The derivative along e₃ of a vector that is constant in the frame."""
            along = dots(bends, vector[..., :2])[..., None]
            return np.concatenate([-bends * vector[..., 2:], along], axis=-1)

        spreading = bends[..., 0] * (dots(other[..., 2], slope[..., 2]) - self.energy())
        incompatible = dots(self.stress[..., 2], turned(self.auxiliary[..., 0]))
        unbalanced = turned(other[..., 2]) + _applied(other[..., :2], bends)
        return np.asarray(spreading + incompatible + dots(unbalanced, slope[..., 0]))


class Tube:
    """The cells round a curve, within a radius that may vary along it."""

    def __init__(self, problem: Problem, curve: Curve, radii: FloatArray) -> None:
        self._problem, self._curve, mesh = problem, curve, problem.mesh
        vertices, reach = mesh.subfacets(0), 1.01 * radii.max()
        low, high = curve.points.min(axis=0) - reach, curve.points.max(axis=0) + reach
        near = mesh.cells.used_vertices
        near = near[((mesh.points[near] > low) & (mesh.points[near] < high)).all(axis=1)]
        arcs = curve.feet(mesh.points[near])
        depths = lengths(mesh.points[near] - curve.along(curve.points, arcs))
        depths /= curve.along(radii, arcs)
        inside = depths < 1
        self.cells = mesh.cells.around(near[inside])
        self._vertices = distinct(vertices.at(mesh.cells.corners_at(near[inside])))
        rows = np.searchsorted(near, vertices.parent[self._vertices])
        self.arcs, self.depths = arcs[rows], depths[rows]
        """Of each generalized vertex inside: where along the curve, and how far out from 0 to 1."""
        centres = cell_centres(mesh, self.cells)
        self._arcs = curve.feet(centres)
        self._sides = self._sides_of(centres)

    def factors(self, displacement: FloatArray) -> FloatArray:
        """Each K times a length of front, for q the hat of each vertex: (vertices, dim)."""
        problem, mesh = self._problem, self._problem.mesh
        scalar, count = problem.space.scalar, len(mesh.subfacets(0))
        totals = np.zeros((count, mesh.dim))

        def add(samples: Samples, density: FloatArray, flux: FloatArray | None = None) -> None:
            local = (density * samples.weights) @ basis_values(samples.shape, 1, samples.at)
            if flux is not None:
                weighted = flux * samples.weights[..., None]
                local += np.einsum("mnqi,nqik->mnk", weighted, samples.gradients(1), optimize=True)
            corners = samples.unknowns[:, : samples.shape.corners].ravel()
            totals[:] += sums(corners, local.reshape(mesh.dim, -1).T, count)

        rule = gauss(2 * problem.order + (1 if mesh.dim == 2 else -1))
        for samples in in_cells(scalar, rule, self.cells):
            fields = self._fields(samples, displacement)
            flux = fields.own_flux() + _applied(fields.stress, fields.auxiliary[..., 0])
            density = fields.curvature_terms() if mesh.dim == 3 else np.zeros(flux.shape[:-1])
            if problem.gravity:
                density -= fields.work(fields.local(problem.body_force(samples)))
            add(samples, density, _applied(fields.frames.mT, flux))
        facets = spans(mesh.cells.facets.offsets, self.cells)[0]
        facets = facets[mesh.twin[facets] < 0]
        held = np.isin(
            facets, np.concatenate([NO_INDICES, *(s.site.facets for s in problem.supports)])
        )
        for chosen, reacts in ((facets[held], True), (facets[~held], False)):
            for samples in on_facets(scalar, gauss(2 * problem.order), chosen):
                fields = self._fields(samples, displacement)
                normals = fields.local(samples.normals)
                reaction = fields.work(_applied(fields.stress, normals)) if reacts else 0
                add(samples, -dots(fields.own_flux(), normals) - reaction)
        for samples, traction in problem.surface_loads(facets[~held], crowded):
            fields = self._fields(samples, displacement)
            add(samples, -fields.work(fields.local(traction)))
        return totals[self._vertices]

    def _sides_of(self, centres: FloatArray) -> IntArray:
        """1 for the cells behind the front above the crack, -1 below it, and 0 ahead.

        Adjacency decides, so the angle is continuous on each side even where the crack curves.
        """
        curve, mesh, cells = self._curve, self._problem.mesh, self.cells
        offsets = centres - curve.along(curve.points, self._arcs)
        local = _applied(curve.along(curve.frames, self._arcs), offsets)
        behind, sines = local[:, 0] < 0, local[:, 1] / np.maximum(lengths(local), 1e-300)
        part, twin, _ = mesh.part(cells)
        here, there = part.facets.cell[twin >= 0], part.facets.cell[twin[twin >= 0]]
        linked = behind[here] & behind[there]
        side = components(len(cells), here[linked], there[linked])
        votes, voters = (np.bincount(side, x)[side] for x in (sines, np.abs(sines)))
        return np.asarray(np.sign(np.where(abs(votes) > voters / 2, votes, sines)) * behind, int)

    def _fields(self, samples: Samples, displacement: FloatArray) -> _Fields:
        curve, constants, dim = self._curve, self._problem.constants, self._problem.mesh.dim
        rows, cells = np.searchsorted(self.cells, samples.cells), samples.cells
        arcs = curve.feet(
            samples.points, np.broadcast_to(self._arcs[rows, None], samples.weights.shape)
        )
        frames = curve.along(curve.frames, arcs)
        frames = (frames / lengths(frames)[..., None])[..., :dim, :dim]
        offsets = (samples.points - curve.along(curve.points, arcs))[..., :dim]
        x = _applied(frames, offsets)[..., :2]
        lowest = (self._sides[rows, None] / 2 - 1) * np.pi
        angles = (np.arctan2(x[..., 1], x[..., 0]) - lowest) % (2 * np.pi) + lowest
        lame, shear = constants.lame[cells, None], constants.shear[cells, None]
        radii = np.maximum(lengths(x), 1e-9 * curve.sizes.min())
        auxiliary = _williams(radii, angles, lame, shear, dim)
        traces = (lame * (auxiliary[..., 0, 0] + auxiliary[..., 1, 1]))[..., None, None]
        other = shear[..., None, None] * (auxiliary + auxiliary.mT) + traces * np.eye(dim)
        gradient = frames @ self._problem.space.gradient(samples, displacement) @ frames.mT
        bends = curve.along(curve.bends, arcs)
        bends = bends / np.maximum(1 + dots(bends, x), 0.1)[..., None]
        return _Fields(frames, gradient, constants.stress(cells, gradient), auxiliary, other, bends)


def _williams(
    radii: FloatArray, angles: FloatArray, lame: FloatArray, shear: FloatArray, dim: int
) -> FloatArray:
    """The displacement gradient of each pure mode, (modes, n, q, dim, dim), of such a size that
    its interaction with a field is that field's K."""
    kolosov = (lame + 3 * shear) / (lame + shear)
    sin, cos, half_sin, half_cos = (f(angles / k) for k in (1, 2) for f in (np.sin, np.cos))
    opening, ahead, across = kolosov - cos, kolosov + 2 + cos, kolosov - 2 + cos
    # A component is √r f(θ). Here are f and f′, by mode and component.
    parts = {
        (0, 0): (half_cos * opening, half_cos * sin - half_sin * opening / 2),
        (0, 1): (half_sin * opening, half_sin * sin + half_cos * opening / 2),
        (1, 0): (half_sin * ahead, half_cos * ahead / 2 - half_sin * sin),
        (1, 1): (-half_cos * across, half_sin * across / 2 + half_cos * sin),
        (2, 2): (half_sin, half_cos / 2),
    }
    gradients, root = np.zeros((dim, *radii.shape, dim, dim)), np.sqrt(2 * np.pi * radii)
    for (mode, component), (value, slope) in parts.items():
        if mode < dim:
            scale = 2 / (root if mode == 2 else root * (kolosov + 1))
            gradients[mode, ..., component, 0] = scale * (cos * value / 2 - sin * slope)
            gradients[mode, ..., component, 1] = scale * (sin * value / 2 + cos * slope)
    return gradients


def _applied(matrices: FloatArray, vectors: FloatArray) -> FloatArray:
    return np.asarray(np.einsum("...ij,...j->...i", matrices, vectors))

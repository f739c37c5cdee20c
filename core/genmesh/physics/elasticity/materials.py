"""Isotropic materials, and the constants that they give each cell."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

import numpy as np

from genmesh.base.arrays import FloatArray, IntArray
from genmesh.base.wording import counted
from genmesh.errors import MeshError
from genmesh.geometry.measures import bounds
from genmesh.mesh.mesh import Mesh

MODELS = ("plane-strain", "plane-stress")
REST = "*"
"""The region of all the cells that no other has."""


@dataclass(frozen=True)
class Material:
    """Young's modulus, Poisson's ratio and the density, in any consistent units."""

    young: float = 1.0
    poisson: float = 0.3
    density: float = 1.0

    def __post_init__(self) -> None:
        require_positive(self.young, "Young's modulus")
        require_positive(self.density, "The density")
        if not isinstance(self.poisson, Real) or not -1 < float(self.poisson) < 0.5:
            raise MeshError(
                f"Poisson's ratio must be above -1 and below 0.5, not {self.poisson!r}. For "
                "rubber, take 0.49."
            )


Materials = Material | Mapping[str, Material]
"""One for the whole mesh, or one for each group of cells."""


def require_positive(value: object, subject: str) -> None:
    if not isinstance(value, Real) or not 0 < float(value) < np.inf:
        raise MeshError(f"{subject} must be a number above zero, not {value!r}.")


@dataclass(frozen=True, eq=False)
class Constants:
    """Those of each cell. In plane stress, `lame` is what is left once σ_zz is eliminated."""

    region: IntArray
    """Equal where the materials are."""
    lame: FloatArray
    shear: FloatArray
    density: FloatArray
    plane_stress: bool

    @property
    def modulus(self) -> FloatArray:
        """E′, by which K_I² is divided to give the energy release rate."""
        return 4 * self.shear * (self.lame + self.shear) / (self.lame + 2 * self.shear)

    def stress(self, cells: IntArray, gradient: FloatArray) -> FloatArray:
        """Hooke's law for displacement gradients of shape (n, q, dim, dim)."""
        traces = np.einsum("nqii->nq", gradient) * self.lame[cells, None]
        sheared = (gradient + gradient.mT) * self.shear[cells, None, None, None]
        return np.asarray(sheared + traces[..., None, None] * np.eye(gradient.shape[-1]))


def constants_of(mesh: Mesh, materials: Materials, model: str) -> Constants:
    """Also refuses a mesh that is no solid and no plate."""
    _require_body(mesh)
    if model not in MODELS:
        raise MeshError(f"The model must be 'plane-strain' or 'plane-stress', not {model!r}.")
    if model == "plane-stress" and mesh.dim == 3:
        raise MeshError("Plane stress is for a mesh in 2D, and this one is a solid.")
    given = {REST: materials} if isinstance(materials, Material) else materials
    if not isinstance(given, Mapping) or not all(isinstance(m, Material) for m in given.values()):
        raise MeshError("Give a Material, or one for each region, as in {'steel': Material(2e11)}.")
    kinds = list(dict.fromkeys(given.values()))
    region = np.full(len(mesh), -1)
    chosen = [(_cells_of(mesh, str(name)), material) for name, material in given.items()]
    # Where regions overlap the smaller wins.
    for cells, material in sorted(chosen, key=lambda entry: -len(entry[0])):
        region[cells] = kinds.index(material)
    if bare := np.count_nonzero(region < 0):
        raise MeshError(
            f"{counted(int(bare), 'cell has', 'cells have')} no material. Give one for each of the "
            f"regions ({_regions(mesh)}), or for '{REST}', which is all the rest."
        )
    young, poisson, density = np.array([(m.young, m.poisson, m.density) for m in kinds], float).T
    shear, thin = young / (2 + 2 * poisson), model == "plane-stress"
    lame = 2 * shear * poisson / (1 - (1 if thin else 2) * poisson)
    return Constants(region, lame[region], shear[region], density[region], thin)


def _cells_of(mesh: Mesh, name: str) -> IntArray:
    if name == REST:
        return np.arange(len(mesh))
    groups = [group for group in mesh.groups if group.dim == mesh.dim]
    found = [g for g in groups if g.name == name] or [g for g in groups if str(g.number) == name]
    if not found:
        raise MeshError(f"There is no region '{name}'. There are: {_regions(mesh)}.")
    return np.concatenate([group.members for group in found])


def _regions(mesh: Mesh) -> str:
    return ", ".join(dict.fromkeys(g.name for g in mesh.groups if g.dim == mesh.dim)) or "none"


def _require_body(mesh: Mesh) -> None:
    if not len(mesh) or mesh.dim < 2:
        raise MeshError("Elasticity needs a plate or a solid, and this mesh has neither.")
    if others := [shape.plural for shape in mesh.cells.shapes if not shape.corners]:
        raise MeshError(
            f"Elasticity has no element for {' or '.join(others)}. It takes triangles, quads, "
            "tets, hexes, prisms and pyramids."
        )
    extent = np.ptp(bounds(mesh), axis=0)
    if mesh.dim == 2 and extent[2] > 1e-9 * extent.max():
        raise MeshError(
            "Elasticity in 2D needs a mesh parallel to the x-y plane. There are no shell elements."
        )

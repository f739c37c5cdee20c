"""Refusing the meshes and the cells that no finite element can be built on."""

from genmesh.base.arrays import IntArray
from genmesh.errors import MeshError
from genmesh.mesh.mesh import Mesh


def require_cells(mesh: Mesh) -> None:
    if not len(mesh):
        raise MeshError("The mesh has no cells to build finite elements on.")
    if not mesh.dim:
        raise MeshError("There is no finite element for points.")


def refuse_flat(mesh: Mesh, cells: IntArray) -> None:
    refuse_cells(mesh, cells, ("no length", "no area", "no volume")[mesh.dim - 1])


def refuse_cells(mesh: Mesh, cells: IntArray, fault: str, advice: str = "") -> None:
    """Raise an error that names the first of some degenerate cells, if there are any."""
    if not len(cells):
        return
    cell, others, numbers = cells[0], len(cells) - 1, mesh.source.cell_numbers
    name = f"Cell {cell if numbers is None else numbers[cell]}"
    subject = f"{name} and {others:,} more have" if others else f"{name} has"
    place = ", ".join(f"{x:.6g}" for x in mesh.points[mesh.cells[cell]].mean(axis=0))
    raise MeshError(
        f"{subject} {fault}, and finite elements cannot be built on a degenerate cell. "
        f"Look near ({place}). {advice}".rstrip()
    )

"""The choice between Lagrange elements and HHO."""

from genmesh.errors import MeshError
from genmesh.geometry.folds import fold_notes
from genmesh.mesh.mesh import Mesh
from genmesh.spaces.lagrange.curved import straight_notes
from genmesh.spaces.lagrange.space import check_order

METHODS = ("auto", "lagrange", "hho", "hho-reduced")


def uses_hho(mesh: Mesh, order: int, method: str) -> bool:
    """Whether HHO is asked for, or is left to us where the cells have no Lagrange element."""
    check_order(order)
    if not isinstance(method, str) or method not in METHODS:
        raise MeshError(
            f"The method must be 'auto', 'lagrange', 'hho' or 'hho-reduced', not {method!r}."
        )
    if method != "auto":
        return method != "lagrange"
    return not all(s.is_simplex or (s.corners and order == 1) for s in mesh.cells.shapes)


def hho_degrees(order: int, method: str) -> tuple[int, int]:
    """The degrees of HHO's unknowns on the faces and on the cells."""
    if method == "hho-reduced" and order == 1:
        raise MeshError("Reduced HHO has cell unknowns of degree order - 2. Use order 2 or more.")
    return int(order) - 1, int(order) - 1 - (method == "hho-reduced")


def method_name(mesh: Mesh, order: int, method: str) -> str:
    """Such as P2, Q1 or HHO (k = 1). HHO's potential has the degree `order`, which is k + 1."""
    if uses_hho(mesh, order, method):
        return f"{'reduced ' * (method == 'hho-reduced')}HHO (k = {order - 1})"
    return f"{'P' if all(shape.is_simplex for shape in mesh.cells.shapes) else 'Q'}{order}"


def mesh_notes(mesh: Mesh, straight: str = "") -> tuple[str, ...]:
    """What any result must say of its mesh. `straight` names a method that ignores curvature."""
    return *fold_notes(mesh), *straight_notes(mesh, straight)

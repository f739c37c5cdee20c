"""The choice between Lagrange elements and HHO."""

from genmesh.errors import MeshError
from genmesh.mesh.mesh import Mesh
from genmesh.spaces.lagrange.space import check_order

METHODS = ("auto", "lagrange", "hho")


def uses_hho(mesh: Mesh, order: int, method: str) -> bool:
    """Whether HHO is asked for, or is left to us where the cells have no Lagrange element."""
    check_order(order)
    if not isinstance(method, str) or method not in METHODS:
        raise MeshError(f"The method must be 'auto', 'lagrange' or 'hho', not {method!r}.")
    if method != "auto":
        return method == "hho"
    return not all(s.is_simplex or (s.corners and order == 1) for s in mesh.cells.shapes)


def method_name(mesh: Mesh, order: int, method: str) -> str:
    """Such as P2, Q1 or HHO (k = 1). HHO's potential has the degree `order`, which is k + 1."""
    if uses_hho(mesh, order, method):
        return f"HHO (k = {order - 1})"
    return f"{'P' if all(shape.is_simplex for shape in mesh.cells.shapes) else 'Q'}{order}"

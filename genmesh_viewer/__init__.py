"""The genmesh-viewer application. `show` is its whole public interface."""

from genmesh import Mesh

__all__ = ["show"]


def show(mesh: Mesh) -> None:
    """Open a window on a mesh, and return when it is closed.

    Inside a running Qt application it returns at once. Raises `RuntimeError`, naming what is
    missing, where no window can open.
    """
    from genmesh_viewer.qt.startup import run_window

    run_window(mesh=mesh)

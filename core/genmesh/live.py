"""The modes of a mesh that is being edited."""

from collections.abc import Iterator

from genmesh.mesh import Mesh
from genmesh.modes import Modes, eigenmodes
from genmesh.progress import Progress, silent


class LiveModes:
    """Follows the lowest modes through successive cuts of one mesh."""

    def solve(
        self,
        mesh: Mesh,
        count: int,
        boundary: str = "neumann",
        fracture: str = "neumann",
        progress: Progress = silent,
    ) -> Iterator[tuple[Modes, bool]]:
        """Any provisional modes, each with False, and then those of `eigenmodes` with True."""
        yield eigenmodes(mesh, count, boundary=boundary, fracture=fracture, progress=progress), True

    def upkeep(self, progress: Progress = silent) -> None:
        """Use idle time to make the next `solve` quick."""

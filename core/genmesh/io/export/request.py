"""What the user asks to have written."""

from dataclasses import dataclass

MESHES = ("split", "unsplit", "boundary")
MATRICES = ("stiffness", "mass")


@dataclass(frozen=True)
class Request:
    format: str
    """A key of `targets.TARGETS`."""
    content: str
    """One of the `contents` of that format, or nothing if it has none."""
    cohesive: bool = False
    flip: bool = False
    """Whether the plus and the minus side change places."""

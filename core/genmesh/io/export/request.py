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
    solver: str = ""
    """The program that must read the file unedited, in lower case, such as "calculix"; or none."""
    apart: float = 0.0
    """How far the sides are moved apart for a picture, from 0 to 1 as in the window."""
    every_vertex: bool = False
    """Whether cells that branch or only touch are parted too, and not just the sides of cuts."""

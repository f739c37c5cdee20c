"""What kind of figure is wanted."""

from dataclasses import dataclass
from pathlib import Path

from genmesh.io.files.atomic import replacing

STILLS = ("png", "svg", "pdf")
SMALLEST, LARGEST = 100, 8192
LARGEST_GIF = 1920
MOTIONS = {"animation": "The animation", "gap": "The gap opening", "turntable": "A turntable"}
LETTERING = ("title", "caption", "legend", "axes")


@dataclass(frozen=True)
class Figure:
    kind: str
    """One of `STILLS`, or "gif"."""
    size: tuple[float, float]
    """It is laid out like a viewport of this many logical pixels."""
    ratio: float = 1.0
    """The pixels of an image to a logical one."""
    transparent: bool = False
    motion: str = "gap"
    """What a GIF shows: one of `MOTIONS`."""
    without: frozenset[str] = frozenset()
    """Which of `LETTERING` are left out."""
    beside: str = ""
    """The name of a view that takes the right half."""


def write(path: Path, content: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content)

"""Where lessons are found."""

import os
import re
from functools import lru_cache
from pathlib import Path

from genmesh import MeshError
from genmesh_viewer.app.lessons.reader import SUFFIX, Lesson, read_lesson
from genmesh_viewer.model.document import stamp_of

BUILT_IN = Path(__file__).with_name("data")


def own_folder() -> Path:
    return Path(os.environ.get("GENMESH_LESSONS") or Path.home() / "genmesh-lessons").absolute()


def lessons_in(folder: Path) -> list[Lesson | str]:
    """Each lesson of a folder in the order of their names, or why it cannot be read."""
    found = (p for p in folder.glob(f"*{SUFFIX}") if not p.name.startswith("."))
    # Numbers count as numbers, so that 10 follows 9.
    paths = sorted(found, key=lambda p: re.sub(r"\d+", lambda n: n[0].zfill(9), p.name))
    return [_read(path, stamp_of(path)) for path in paths]


@lru_cache(256)
def _read(path: Path, stamp: str) -> Lesson | str:
    try:
        return read_lesson(path)
    except MeshError as error:
        return str(error)

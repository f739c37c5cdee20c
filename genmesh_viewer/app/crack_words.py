"""A crack as the command line gives it: a kind with keywords, or a file."""

import os
import re
from pathlib import Path
from typing import Any

from genmesh import MeshError
from genmesh.cracks.crack import Crack
from genmesh.cracks.records import KINDS, from_record
from genmesh.geometry.attitude import normal_of
from genmesh_viewer.model.cracks.files import cracks_in, surface_in

_KEYWORD = re.compile(r"\s+(\w+)\s*=\s*")


def cracks_of(text: str) -> list[tuple[str, Crack]]:
    """The cracks that one `--crack` stands for, with their names if they have any."""
    kind, *rest = _KEYWORD.split(text.strip())
    if os.path.isfile(text):  # noqa: PTH113 (Path.is_file raises for a long list of points)
        return cracks_in(Path(text))
    if not rest and kind.lower() not in KINDS:
        raise MeshError(
            f"'{text}' is neither a file nor a shape, such as "
            '"segment start=0,0 end=1,1" or "disc centre=0,0,0 normal=0,0,1 radius=1".'
        )
    keys = [key.lower().replace("center", "centre") for key in rest[::2]]
    if repeated := [key for key in keys if keys.count(key) > 1]:
        raise MeshError(f"'{text}' gives {repeated[0]} twice. Repeat --crack for another crack.")
    words = {key: word.strip("'\"") for key, word in zip(keys, rest[1::2], strict=True)}
    name, kind = words.pop("name", ""), kind.lower()
    if kind == "surface":
        if set(words) != {"mesh"}:
            raise MeshError('A surface takes its file, as in "surface mesh=fault.stl name=fault".')
        return [(name, surface_in(Path(words["mesh"])))]
    values = {key: _value(key, word) for key, word in words.items()}
    if "normal" not in values and all(type(values.get(k)) is float for k in ("strike", "dip")):
        values["normal"] = normal_of(values.pop("strike"), values.pop("dip"))
    return [(name, from_record({**values, "kind": kind}))]


def _value(key: str, word: str) -> Any:
    """A number, or several with commas between. Points are parted by ; or spaces or brackets."""
    rows = re.split(r"[)\]],?|[;\s]", re.sub(r"\s*,\s*", ",", word.replace("−", "-")))
    try:
        table = [list(map(float, r.split(","))) for row in rows if (r := row.strip("(["))]
    except ValueError:
        table = []
    if not table or (key != "points" and table[1:]):
        form = "points such as 0,0;1,0;1,1" if key == "points" else "numbers with commas between"
        raise MeshError(f"The crack's {key} must be {form}, not '{word}'.")
    return table if key == "points" else table[0] if table[0][1:] else table[0][0]

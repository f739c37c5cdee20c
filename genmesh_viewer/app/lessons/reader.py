"""The lesson format of docs/lessons.md. A file is only ever data."""

import math
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from genmesh import MeshError
from genmesh_viewer.app.lessons.vocabulary import EDITS, SETTINGS
from genmesh_viewer.model.options import Choice, Count, Number, Slider

FORMAT = 1
SUFFIX = ".toml"

Place = tuple[float, ...]
Check = Callable[[Any], Any]


@dataclass(frozen=True)
class Goal:
    """What a step asks for. Exactly one field is given."""

    click: tuple[Place, ...] = ()
    inspect: Place = ()
    set: Mapping[str, Any] = field(default_factory=dict)
    edit: str = ""


@dataclass(frozen=True)
class Step:
    text: str
    task: str
    goal: Goal
    after: str
    mesh: str = ""
    fracture: tuple[Place, ...] | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    zoom: float | None = None
    centre: Place = ()


@dataclass(frozen=True)
class Lesson:
    path: Path
    title: str
    summary: str
    steps: tuple[Step, ...]


@contextmanager
def blaming(where: str) -> Iterator[None]:
    """Put a file, a step or a key before the cause of a refusal."""
    try:
        yield
    except MeshError as error:
        raise MeshError(f"{where}: {error}") from None


def read_lesson(path: Path) -> Lesson:
    with blaming(path.name):
        try:
            record = tomllib.loads(path.read_text("utf-8-sig"))
        except OSError as error:
            raise MeshError(f"It cannot be read ({error.strerror}).") from None
        except (ValueError, RecursionError) as error:
            raise MeshError(f"It is not TOML in UTF-8: {error}.") from None
        if type(version := record.pop("format", None)) is not int:
            raise MeshError(f"A lesson starts with the line 'format = {FORMAT}'.")
        if version != FORMAT:
            raise MeshError(f"It has format {version}, and this version reads format {FORMAT}.")
        found = _table(record, {"title": _text, "summary": _text, "step": _tables}, {})
    steps = []
    for number, table in enumerate(found["step"], 1):
        with blaming(f"{path.name}, step {number}"):
            steps.append(Step(**_table(table, _REQUIRED, _SCENE)))
            if not steps[0].mesh:
                raise MeshError("The first step needs a 'mesh'.")
    return Lesson(path, found["title"], found["summary"], tuple(steps))


def _table(value: Any, required: dict[str, Check], optional: dict[str, Check]) -> dict[str, Any]:
    checks, found = required | optional, {}
    if not isinstance(value, dict):
        raise MeshError(f"It must be a table, such as {{ {next(iter(checks))} = … }}.")
    for key, entry in value.items():
        if key not in checks:
            raise MeshError(f"There is no key '{key}'. The keys are {', '.join(checks)}.")
        with blaming(key):
            found[key] = checks[key](entry)
    if missing := [key for key in required if key not in value]:
        raise MeshError(f"'{missing[0]}' is missing.")
    return found


def _tables(value: Any) -> list[Any]:
    if not (isinstance(value, list) and value and all(isinstance(v, dict) for v in value)):
        raise MeshError("Start each step with the line [[step]].")
    return value


def _text(value: Any) -> str:
    """Lines are joined, and an empty one starts a paragraph."""
    if not isinstance(value, str) or not value.strip():
        raise MeshError("It must be some text in quotes.")
    return "\n\n".join(" ".join(part.split()) for part in value.strip().split("\n\n"))


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e150 and math.isfinite(value)


def _place(value: Any) -> Place:
    if not (isinstance(value, list) and len(value) in (2, 3) and all(map(_is_number, value))):
        raise MeshError(f"A place is [x, y] or [x, y, z], not {value!r}.")
    return (*map(float, value), 0.0)[:3]


def _places(value: Any) -> tuple[Place, ...]:
    if not isinstance(value, list) or not all(isinstance(entry, list) for entry in value):
        raise MeshError("It must be a list of places, such as [[0.5, 0], [1, 0]].")
    return tuple(map(_place, value))


def _zoom(value: Any) -> float:
    if not (_is_number(value) and 0.1 <= value <= 1000):
        raise MeshError("It must be a number from 0.1 to 1000.")
    return float(value)


def _settings(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise MeshError('It must be a table, such as { view = "modes" }.')
    # TOML reads the key modes.order as a table in a table.
    flat: dict[str, Any] = {}
    for key, entry in value.items():
        flat |= {f"{key}.{k}": v for k, v in entry.items()} if type(entry) is dict else {key: entry}
    for key, entry in flat.items():
        if key not in SETTINGS:
            raise MeshError(f"There is no setting '{key}'. The settings are {', '.join(SETTINGS)}.")
        option, allowed = SETTINGS[key], "true or false"
        if isinstance(option, Choice):
            allowed = " or ".join(f'"{name}"' for name, _ in option.choices)
        elif isinstance(option, Count | Number):
            allowed = f"a number from {option.low} to {option.high}"
        if not option.accepts(entry) or (type(entry) is bool) != (type(option.default) is bool):
            raise MeshError(f"'{key}' must be {allowed}, not {entry!r}.")
    return flat


def _wanted_settings(value: Any) -> dict[str, Any]:
    found = _settings(value)
    if sliders := [key for key in found if isinstance(SETTINGS[key], Slider)]:
        raise MeshError(f"'{sliders[0]}' is a slider, which a reader cannot set exactly.")
    return found


def _edit(value: Any) -> str:
    if not isinstance(value, str) or value not in EDITS:
        raise MeshError(f"There is no edit {value!r}. The edits are {', '.join(EDITS)}.")
    return value


def _goal(value: Any) -> Goal:
    kinds: dict[str, Check] = {
        "click": _places,
        "inspect": _place,
        "set": _wanted_settings,
        "edit": _edit,
    }
    found = _table(value, {}, kinds)
    if len(found) != 1 or not all(found.values()):
        raise MeshError(f"It must ask for exactly one of {', '.join(kinds)}.")
    return Goal(**found)


_REQUIRED: dict[str, Check] = {"text": _text, "task": _text, "goal": _goal, "after": _text}
_SCENE: dict[str, Check] = {
    "mesh": _text,
    "fracture": _places,
    "settings": _settings,
    "zoom": _zoom,
    "centre": _place,
}

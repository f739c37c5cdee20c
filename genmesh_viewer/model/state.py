"""Everything that the window shows, as one immutable value."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from genmesh import Mesh
from genmesh_viewer.model.camera import Camera
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.options import OF_CELLS, Option, Value
from genmesh_viewer.model.selection import Selection


@dataclass(frozen=True)
class Job:
    """Work for another process: `function(*arguments, progress=...)`.

    A generator gives provisional values by yielding them, and its final one by returning it.
    The function must be importable. A mesh among the arguments is sent whole only once; after
    that, only its cuts are. Equal jobs have equal results, which is how a stale one is known.
    """

    label: str
    function: Callable[..., Any]
    arguments: tuple[Hashable, ...] = ()

    @property
    def mesh(self) -> Mesh:
        """The mesh of a view's job, which is its first argument."""
        assert isinstance(self.arguments[0], Mesh)
        return self.arguments[0]


@dataclass(frozen=True, eq=False)
class Result:
    """What came of a job: a value, or the reason why there is none."""

    job: Job
    value: Any = None
    error: str = ""
    final: bool = True
    """If not, the job is still at work, and a better value will follow."""


@dataclass(frozen=True, eq=False)
class State:
    """The document and how it is being looked at. Only the document is undone."""

    document: Document
    settings: Mapping[str, Any] = field(default_factory=dict)
    results: Mapping[str, Result] = field(default_factory=dict)
    """The latest result of each view's job. It may be that of an earlier edit of this mesh."""
    camera: Camera = field(default_factory=Camera)
    time: float = 0.0
    """Seconds of animation played."""
    selection: Selection | None = None
    draft: Any = None
    """What the active tool has drawn up and not yet committed."""
    notice: str = ""
    """What the last action has to tell the user."""

    @property
    def mesh(self) -> Mesh:
        return self.document.mesh

    def __getitem__(self, option: Option[Value]) -> Value:
        value: Value = self.settings.get(option.key, option.default)
        return value if option.accepts(value) else option.default

    def set(self, option: Option[Value], value: Value) -> State:
        if option.key in self.settings and self.settings[option.key] == value:
            return self
        return replace(self, settings={**self.settings, option.key: value})

    def edited(self, document: Document) -> State:
        """With another document. What belongs to the old mesh goes if the mesh is new."""
        if document.base is self.document.base:
            return replace(self, document=document)
        kept = {key: value for key, value in self.settings.items() if not key.startswith(OF_CELLS)}
        return State(document, kept, camera=self.camera, time=self.time, notice=self.notice)

    def saying(self, notice: str) -> State:
        return replace(self, notice=notice)

    def differs(self, other: State | None, *, ignoring: tuple[str, ...]) -> bool:
        """Whether any field but the named ones has been replaced."""
        return other is None or any(
            value is not getattr(other, name)
            for name, value in vars(self).items()
            if name not in ignoring
        )


@dataclass(frozen=True)
class Task:
    """An action that takes a while: a job, and what to do with its value."""

    job: Job
    finish: Callable[[State, Any], State]
    replaces_mesh: bool = False
    """If so, `finish` is first rehearsed on another thread, and must have no side effects."""


@dataclass(frozen=True)
class FileChoice:
    """An action that first needs the user to choose a mesh file."""

    title: str
    then: Callable[[State, str], State | Task]
    only: str = ""
    """Another kind of file to offer instead, such as "Lessons (*.toml)"."""


@dataclass(frozen=True)
class ColourChoice:
    """An action that first needs the user to choose a colour, of the form #RRGGBB."""

    title: str
    colour: str
    then: Callable[[State, str], State]


Action = Callable[[State], State | Task | FileChoice | ColourChoice]
"""What a button, a menu entry or a click does. It may raise `MeshError` to refuse."""

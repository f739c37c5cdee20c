"""Everything that the window shows, as one immutable value."""

from __future__ import annotations

from collections.abc import Callable, Generator, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from genmesh import Mesh
from genmesh.progress import silent
from genmesh_viewer.model.camera import Camera
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.options import OF_CELLS, Option, Value
from genmesh_viewer.model.recipe.passage import Passage
from genmesh_viewer.model.selection import Selection

WATCHED = "task"
"""The key in `State.results` of the latest provisional value of the task that is under way."""

Carrier = Callable[["State", Passage], Any]
"""From the state on the old mesh to a setting's value on the new one, or None."""
_CARRIERS: dict[str, Carrier] = {}


def carries(option: Option[Any]) -> Callable[[Carrier], Carrier]:
    """Registers what carries a setting that names cells to another mesh."""
    return lambda carrier: _CARRIERS.setdefault(option.key, carrier)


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


def final_value(value: Any, on_provisional: Callable[[Any], None] = lambda value: None) -> Any:
    """What a job's function gave or, if that is a generator, what it ends by returning."""
    while isinstance(value, Generator):
        try:
            on_provisional(next(value))
        except StopIteration as end:
            return end.value
    return value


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
    """The document and how it is being looked at. Only the document and its loads are undone."""

    document: Document
    settings: Mapping[str, Any] = field(default_factory=dict)
    results: Mapping[str, Result] = field(default_factory=dict)
    """The latest result of each view's job. It may be that of an earlier edit of this mesh."""
    camera: Camera = field(default_factory=Camera)
    time: float = 0.0
    """Seconds of animation played."""
    selection: Selection | None = None
    draft: Any = None
    """What the active tool has drawn up and not yet committed. If it names parts of the mesh, it
    has a method `carried(passage)`, which gives its form on a new mesh or None."""
    notice: str = ""
    """What the last action has to tell the user."""
    traces: Mapping[str, Any] = field(default_factory=dict)
    """What is left of the results for earlier meshes, whose values had a method `traced(job)`."""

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

    def edited(self, document: Document, passage: Passage | None = None) -> State:
        """With another document. All but the results is carried to its mesh, if that is new."""
        old, new = self.document.base, document.base
        if new is old:
            return replace(self, document=document)
        if passage is None:
            change = document.change_from(self.document)
            assert change
            passage = Passage(old, new, change.lineage)
        settings = {k: value for k, value in self.settings.items() if not k.startswith(OF_CELLS)}
        for key in self.settings.keys() & _CARRIERS.keys():
            if (value := _CARRIERS[key](self, passage)) is not None:
                settings[key] = value
        draft: Any = self.draft if old.dim == new.dim else None
        traces = {
            name: result.value.traced(result.job)
            for name, result in self.results.items()
            if hasattr(result.value, "traced")
        }
        return replace(
            self,
            document=document,
            settings=settings,
            results={},
            selection=self.selection and self.selection.carried(passage),
            draft=draft.carried(passage) if hasattr(draft, "carried") else draft,
            traces={**self.traces, **traces},
        )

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
    subject: str = ""
    """If it has one, it takes the place of a task under way that has the same."""
    salvage: Callable[[Sequence[Any], State], State | Task] | None = None
    """What to do with its provisional values if it is cancelled."""
    edits: bool = False
    """Whether the new mesh is an edit of this one. Saving waits for it, and closing asks."""

    def completed(self, state: State) -> State:
        """The state with the task done here and now, for use without a window."""
        value = self.job.function(*self.job.arguments, progress=silent)
        return self.finish(state, final_value(value))


@dataclass(frozen=True)
class FileChoice:
    """An action that first needs the user to choose a mesh file."""

    title: str
    then: Callable[[State, str], State | Task]
    only: str = ""
    """Another kind of file to offer instead, such as "Lessons (*.toml)"."""
    saving: str = ""
    """If the file is to be written, the name to suggest."""


@dataclass(frozen=True)
class ColourChoice:
    """An action that first needs the user to choose a colour, of the form #RRGGBB."""

    title: str
    colour: str
    then: Callable[[State, str], State]


Action = Callable[[State], State | Task | FileChoice | ColourChoice]
"""What a button, a menu entry or a click does. It may raise `MeshError` to refuse."""

"""A step of a recipe: a small frozen value that makes a new mesh from an old one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, ClassVar, TypeVar, get_type_hints

from genmesh import Mesh, MeshError
from genmesh.base.arrays import IntArray
from genmesh.io.project.recipe_record import Record
from genmesh.mesh.map import MeshMap
from genmesh.progress import Progress

_Self = TypeVar("_Self", bound="Recorded")
_TYPES = {int: (int,), float: (int, float), bool: (bool,), str: (str,)}


@dataclass(frozen=True, eq=False)
class Recorded:
    """What a project stores by its fields, which are JSON values or arrays."""

    kind: ClassVar[str]
    """Its name in projects, where neither that nor the meaning of a field ever changes."""

    def record(self) -> Record:
        return {"kind": self.kind, **{f.name: getattr(self, f.name) for f in fields(self)}}

    @classmethod
    def of_record(cls: type[_Self], record: Record) -> _Self:
        """Raises `TypeError` or `ValueError` for a field that is missing, unknown or unfit."""
        values, hints = {k: v for k, v in record.items() if k != "kind"}, get_type_hints(cls)
        for name, value in values.items():
            if type(value) not in _TYPES.get(hints.get(name, object), (type(value),)):
                raise TypeError(name)
        return cls(**values)


@dataclass(frozen=True, eq=False)
class Step(Recorded, ABC):
    """A feature lists its kinds in `Feature.steps`, and takes one with `edits.tasks.taking`."""

    label: ClassVar[str]
    """What the status bar says meanwhile."""
    reads_cuts: ClassVar[bool] = False
    """Whether the new cells depend on what is cut."""
    keeps_fractures: ClassVar[bool] = True

    def check(self, mesh: Mesh) -> None:
        """Raise `MeshError` for what can be refused at once."""

    @abstractmethod
    def apply(self, mesh: Mesh, progress: Progress) -> MeshMap:
        """The map from a mesh with its cuts. The same mesh must always give the same map."""

    def fractures(self, done: Any) -> Mapping[str, IntArray]:
        """The facets of the new mesh that it marks, by the name of their fracture."""
        return {}

    def settled(self, done: Any) -> Step:
        """Itself as the recipe keeps it, which may be with what it found."""
        return self

    @abstractmethod
    def edit(self, done: Any) -> str:
        """What Undo calls it."""

    @abstractmethod
    def notice(self, done: Any) -> str:
        """What the user is told."""

    @abstractmethod
    def script(self, mesh: Mesh) -> str:
        """Python that replaces `mesh`, with the `fractures` cut. `MeshError` if there is none."""


@dataclass(frozen=True, eq=False)
class Unknown(Step):
    """A step of a project that this release cannot read. It is saved again as it was."""

    label = "Taking an unknown step"
    stored: Record

    def record(self) -> Record:
        return self.stored

    def apply(self, mesh: Mesh, progress: Progress) -> MeshMap:
        raise MeshError(f"{self.notice(None)} It cannot be taken again.")

    def edit(self, done: Any) -> str:
        return str(self.stored.get("kind"))[:40]

    def notice(self, done: Any) -> str:
        return f"The step '{self.edit(done)}' is damaged, or comes from a newer release."

    def script(self, mesh: Mesh) -> str:
        raise MeshError(self.notice(None))

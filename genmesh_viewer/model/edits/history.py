"""Undo and redo, at a cost in memory that is in proportion to the edits, and has a limit."""

from __future__ import annotations

import weakref
from collections import deque
from collections.abc import Mapping
from dataclasses import fields, replace
from functools import cache
from typing import Any

import numpy as np

from genmesh import Mesh, MeshError
from genmesh.base.arrays import NO_INDICES
from genmesh.base.wording import counted
from genmesh.progress import Progress, silent
from genmesh_viewer.model.document import Document
from genmesh_viewer.model.elasticity.body import LOADS, OPTIONS, body_of
from genmesh_viewer.model.recipe.change import Change, checksum
from genmesh_viewer.model.recipe.marks import Fractures
from genmesh_viewer.model.recipe.passage import Passage
from genmesh_viewer.model.recipe.patch import Patch, bytes_in
from genmesh_viewer.model.recipe.step import Step
from genmesh_viewer.model.state import Job, State, Task

BUDGET = 256 * 2**20
"""The bytes that the history may hold. The last edit is kept whatever its size."""

_MOST_AT_ONCE = 50_000
"""A mesh of more cells is brought back, and prepared for drawing, in the background."""
_OVERHEAD = 1000
"""About the bytes of an entry apart from its arrays."""
_KEPT = [field.name for field in fields(Document) if field.name not in ("base", "fractures")]
_MATERIAL = ("young", "poisson", "density", "material")
_UNDONE = frozenset(OPTIONS[name].key for name in (*LOADS, *_MATERIAL))
"""The settings that are the user's work, like the document, and not a way of looking at it."""

Settings = Mapping[str, Any]


def body_edit(old: State, new: State) -> str:
    """What Undo calls a change of the supports, the loads or the materials, if there is one."""
    if all(old.settings.get(key) == new.settings.get(key) for key in _UNDONE):
        return ""
    before, after = body_of(old), body_of(new)
    for names, what in ((LOADS, "the supports and loads"), (_MATERIAL, "the material")):
        if any(getattr(before, name) != getattr(after, name) for name in names):
            return f"change {what}"
    return ""


def _toggled(fractures: Fractures, neighbour: Document) -> Fractures:
    """Each fracture's symmetric difference with its namesake. Doing it twice undoes it."""
    others = {fracture.name: fracture.facets for fracture in neighbour.fractures}
    return tuple(
        replace(f, facets=np.setxor1d(f.facets, others.get(f.name, NO_INDICES), assume_unique=True))
        for f in fractures
    )


class Entry:
    """A document, as it differs from its neighbour on the way to the present one."""

    def __init__(
        self,
        document: Document,
        neighbour: Document,
        change: Change | None,
        past: bool,
        settings: Settings | None,
    ) -> None:
        self._settings = (
            None if settings is None else {k: settings[k] for k in _UNDONE & settings.keys()}
        )
        self.change, self._past, self._cells = change, past, len(document.base)
        self._rest = {name: getattr(document, name) for name in _KEPT}
        self.fractures = document.fractures if change else _toggled(document.fractures, neighbour)
        # What is still in use elsewhere, as the saved mesh is, comes back as the same object.
        self._whole, self._base = weakref.ref(document), weakref.ref(document.base)
        self.size = _OVERHEAD + sum(fracture.facets.nbytes for fracture in self.fractures)
        if change:
            later = (neighbour if past else document).recipe
            self.size += bytes_in(change, later.before, later.last)

    def document(self, neighbour: Document, base: Mesh | None = None) -> Document:
        """The document. Its base is made again unless it is given."""
        if self.change is None:
            fractures = _toggled(self.fractures, neighbour)
            return Document(neighbour.base, fractures=fractures, **self._rest)
        base = self._mesh(neighbour) if base is None else base
        if (whole := self._whole()) and whole.base is base:
            return whole
        return Document(base, fractures=self.fractures, **self._rest)

    def reached(self, state: State, base: Mesh | None = None) -> State:
        """The state of its neighbour, with this document."""
        present, passage = state.document, None
        document = self.document(present, base)
        if self.change:
            passage = Passage(present.base, document.base, self.change.lineage, self._past)
        notice = f"Undid: {present.edit}." if self._past else f"Redid: {document.edit}."
        if self._settings is not None:
            others = {key: x for key, x in state.settings.items() if key not in _UNDONE}
            state = replace(state, settings=others | self._settings)
        return state.edited(document, passage).saying(notice)

    def task(self, neighbour: Document) -> Task | None:
        """What gives the state that is `reached`, if that would keep the window waiting."""
        if self.change is None:
            return None
        label, way = "Undoing" if self._past else "Redoing", self.change.forward
        if not self._past and isinstance(way, tuple) and self._base() is None:
            job = Job(label, _taken_again, (neighbour.mesh, *way))
            return Task(job, self.reached, replaces_mesh=True, edits=True)
        if max(self._cells, len(neighbour.base)) <= _MOST_AT_ONCE:
            return None
        # A patch is applied in this process, when the end of the task is rehearsed.
        base = cache(lambda: self._mesh(neighbour))
        job = Job(label, _nothing)
        return Task(job, lambda s, _: self.reached(s, base()), replaces_mesh=True, edits=True)

    def _mesh(self, neighbour: Document) -> Mesh:
        assert self.change
        if (alive := self._base()) is not None:
            return alive
        way = self.change.back if self._past else self.change.forward
        if isinstance(way, Patch):
            return way.applied(neighbour.base)
        return _taken_again(neighbour.mesh, *way)


def _nothing(progress: Progress) -> None:
    pass


def _taken_again(mesh: Mesh, step: Step, expected: int, progress: Progress = silent) -> Mesh:
    base = step.apply(mesh, progress).mesh.uncut
    if checksum(base) != expected:
        raise MeshError("The step gives another mesh this time, so it cannot be redone.")
    return base


class History:
    """The documents before and after the present one. The nearest of each are last."""

    def __init__(self, budget: int = BUDGET) -> None:
        self.past: deque[Entry] = deque()
        self.future: deque[Entry] = deque()
        self.budget, self.size = budget, 0

    def record(
        self, replaced: Document, present: Document, settings: Settings | None = None
    ) -> int:
        """Remember what an edit has replaced. Returns how many old ones go for it."""
        while self.future:
            self.size -= self.future.pop().size
        self._add(
            self.past, Entry(replaced, present, present.change_from(replaced), True, settings)
        )
        count = len(self.past)
        while self.size > self.budget and len(self.past) > 1:
            self.size -= self.past.popleft().size
        return count - len(self.past)

    def reach(self) -> str:
        """What the user is told when old edits go."""
        return (
            f"Undo now goes back {counted(len(self.past), 'edit')}: older ones were dropped, to "
            f"keep the history within {self.budget // 2**20} MB."
        )

    def undo(
        self, present: Document, reached: Document | None = None, settings: Settings | None = None
    ) -> Document:
        """Go back. The document that is reached may have been made already."""
        return self._moved(present, reached, settings, self.past, self.future)

    def redo(
        self, present: Document, reached: Document | None = None, settings: Settings | None = None
    ) -> Document:
        return self._moved(present, reached, settings, self.future, self.past)

    def _moved(
        self,
        present: Document,
        reached: Document | None,
        settings: Settings | None,
        ahead: deque[Entry],
        behind: deque[Entry],
    ) -> Document:
        reached = reached or ahead[-1].document(present)
        entry = ahead.pop()
        self.size -= entry.size
        self._add(behind, Entry(present, reached, entry.change, behind is self.past, settings))
        return reached

    def _add(self, entries: deque[Entry], entry: Entry) -> None:
        entries.append(entry)
        self.size += entry.size

"""Undo and redo, at a cost in memory that is in proportion to the edits."""

from dataclasses import replace

import numpy as np

from genmesh.base.arrays import NO_INDICES
from genmesh_viewer.model.document import Document


def _toggled(document: Document, neighbour: Document) -> Document:
    """Each fracture's symmetric difference with its namesake. Doing it twice undoes it."""
    if document.base is not neighbour.base:
        return document
    others = {fracture.name: fracture.facets for fracture in neighbour.fractures}
    fractures = tuple(
        replace(f, facets=np.setxor1d(f.facets, others.get(f.name, NO_INDICES), assume_unique=True))
        for f in document.fractures
    )
    return replace(document, fractures=fractures)


class History:
    """The documents before and after the present one, each as it differs from the next nearer."""

    def __init__(self) -> None:
        self.past: list[Document] = []
        self.future: list[Document] = []

    def record(self, replaced: Document, present: Document) -> None:
        """Remember the document that an edit has replaced."""
        self.past.append(_toggled(replaced, present))
        self.future.clear()

    def undo(self, present: Document) -> Document:
        return _stepped(present, self.past, self.future)

    def redo(self, present: Document) -> Document:
        return _stepped(present, self.future, self.past)


def _stepped(present: Document, ahead: list[Document], behind: list[Document]) -> Document:
    reached = _toggled(ahead.pop(), present)
    behind.append(_toggled(present, reached))
    return reached

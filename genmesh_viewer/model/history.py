"""Undo and redo."""

from genmesh_viewer.model.document import Document


class History:
    """The documents before and after the present one."""

    def __init__(self) -> None:
        self.past: list[Document] = []
        self.future: list[Document] = []

    def record(self, replaced: Document) -> None:
        """Remember the document that an edit has replaced."""
        self.past.append(replaced)
        self.future.clear()

    def undo(self, present: Document) -> Document:
        self.future.append(present)
        return self.past.pop()

    def redo(self, present: Document) -> Document:
        self.past.append(present)
        return self.future.pop()

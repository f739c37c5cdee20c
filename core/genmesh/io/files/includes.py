"""Following the files that a file includes, without going round in circles."""

from collections.abc import Iterator
from contextlib import contextmanager

from genmesh.errors import MeshError
from genmesh.io.files.access import File, check_size

_DEEPEST = 32
_MOST = 10_000


class Includes:
    def __init__(self, main: File) -> None:
        self._main, self._open = main, [main.path.resolve()]
        self._size, self._count = len(main.data), 0

    @contextmanager
    def entering(self, parent: File, name: str) -> Iterator[File]:
        """An included file, looked for beside the main file and then beside its parent."""
        path = self._main.beside(name)
        other = self._main.companion(path if path.exists() else parent.beside(name))
        if other.path.resolve() in self._open:
            raise MeshError(f"'{other.path.name}' includes itself.")
        self._size, self._count = self._size + len(other.data), self._count + 1
        check_size(self._size)
        if len(self._open) > _DEEPEST or self._count > _MOST:
            raise MeshError(f"it includes over {_MOST:,} files, or nests over {_DEEPEST} deep.")
        self._open.append(other.path.resolve())
        yield other
        self._open.pop()

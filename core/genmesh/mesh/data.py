"""A user's arrays on the points or the cells of a mesh."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from genmesh.base.arrays import frozen
from genmesh.base.wording import counted
from genmesh.errors import MeshError


class Data(Mapping[str, NDArray[Any]]):
    """Read-only arrays by name, real or integer, of shape (n,) or (n, components...)."""

    def __init__(self, arrays: Mapping[str, NDArray[Any]] | None = None) -> None:
        self._arrays = {name: frozen(array) for name, array in (arrays or {}).items()}

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._arrays[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __repr__(self) -> str:
        return f"<Data: {', '.join(self) or 'none'}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Data, (self._arrays,)


def checked_data(arrays: Mapping[str, ArrayLike] | None, count: int, owner: str) -> Data:
    """Copies of a caller's arrays, each with a row for every "point" or "cell"."""
    if not isinstance(arrays, Mapping | None):
        raise MeshError(f"The {owner} data must map names to arrays.")
    checked = {}
    for name, given in (arrays or {}).items():
        subject = f"The {owner} array {name!r}"
        if not isinstance(name, str) or not name:
            raise MeshError(f"{subject} needs a name that is text.")
        try:
            array = np.array(given)
        except ValueError:
            raise MeshError(f"{subject} has rows of unequal length.") from None
        if array.dtype.kind not in "biuf":
            raise MeshError(f"{subject} must hold real numbers or integers.")
        if not array.ndim or len(array) != count:
            raise MeshError(f"{subject} has shape {array.shape}, for {counted(count, owner)}.")
        if 0 in array.shape[1:]:
            raise MeshError(f"{subject} has no components.")
        if isinstance(given, np.ma.MaskedArray) and given.mask.any():
            array = np.where(given.mask, np.nan, array)
        checked[name] = array.astype(np.uint8) if array.dtype.kind == "b" else array
    return Data(checked)

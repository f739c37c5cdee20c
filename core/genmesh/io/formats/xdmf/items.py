"""The arrays of an XDMF file, which stand in its XML, in HDF5 or in raw files."""

import math
import re
from xml.etree.ElementTree import Element

import numpy as np

from genmesh.errors import MeshError
from genmesh.io.files.access import File
from genmesh.io.files.hdf5 import array_of, open_hdf5
from genmesh.io.files.markup import count_in, numbers_in
from genmesh.io.files.scanner import BinaryStream, Numbers, whole

_KINDS = {"float": "f", "int": "i", "uint": "u", "char": "i", "uchar": "u"}


class Items:
    def __init__(self, file: File, root: Element) -> None:
        self.file, self.root = file, root
        self.companions: dict[str, File] = {}

    def resolved(self, element: Element) -> Element:
        if not (reference := element.get("Reference")):
            return element
        path = (element.text or "").strip() if reference == "XML" else reference
        try:
            target = self.root.find("." + path.removeprefix("/Xdmf"))
        except SyntaxError:
            target = None
        if target is None:
            raise MeshError(f"the reference '{path}' leads nowhere.")
        return target

    def values(self, item: Element | None) -> Numbers:
        """As `array`, but real if the item says so, even where every number is whole."""
        values = self.array(item)
        assert item is not None
        item = self.resolved(item)
        real = any(_kind(self.resolved(own))[0] == "f" for own in [item, *item[1:]])
        return values.astype(float) if real and values.dtype.kind in "biu" else values

    def array(self, item: Element | None) -> Numbers:
        if item is None:
            raise MeshError("a DataItem is missing.")
        item = self.resolved(item)
        shape = [int(word) for word in item.get("Dimensions", "").split()]
        if item.get("ItemType", item.get("Type")) == "HyperSlab" and len(item) == 2:
            starts, steps, counts = whole(self._stored(item[0])).reshape(3, -1).tolist()
            slab = zip(starts, steps, counts, strict=True)
            values = self._stored(item[1])[tuple(slice(a, a + k * n, k) for a, k, n in slab)]
            return _shaped(values, shape)
        if item.get("ItemType", item.get("Type")) == "Function":
            return _shaped(self._joined(item), shape)
        return self._stored(item)

    def _joined(self, item: Element) -> Numbers:
        """Of all functions, only JOIN: commas interlace arrays, and semicolons append them."""
        function = re.sub(r"\s|(?i:join)|[()]", "", item.get("Function", ""))
        if not re.fullmatch(r"\$\d+((,\$\d+)*|(;\$\d+)*)", function):
            raise MeshError(f"the function '{item.get('Function', '')}' is not supported.")
        parts = [self.array(item[int(index)]).ravel() for index in re.findall(r"\d+", function)]
        return np.column_stack(parts) if "," in function else np.concatenate(parts)

    def _stored(self, item: Element) -> Numbers:
        if (item := self.resolved(item)).get("ItemType", "Uniform") != "Uniform":
            raise MeshError("a DataItem is computed from others.")
        shape = [int(word) for word in item.get("Dimensions", "").split()]
        text, storage, kind = item.text or "", item.get("Format", "XML"), _kind(item)
        if storage == "XML":
            values = numbers_in(self.file, text)
            values = whole(values).astype(kind) if kind[1] == "1" else values
        elif storage == "HDF":
            name, _, inner = text.strip().rpartition(":")
            with open_hdf5(self._companion(name)) as root:
                if inner not in root:
                    raise MeshError(f"'{name}' holds no array '{inner}'.")
                values = array_of(self.file, root[inner])
        else:
            order = ">" if item.get("Endian") == "Big" else "<"
            data = self._companion(text.strip()).data
            values = BinaryStream(data, count_in(item, "Seek", "0"), order).take(
                math.prod(shape), kind
            )
        return _shaped(values, shape)

    def _companion(self, name: str) -> File:
        if name not in self.companions:
            self.companions[name] = self.file.companion(self.file.beside(name), binary=True)
        return self.companions[name]


def _shaped(values: Numbers, shape: list[int]) -> Numbers:
    if shape and values.size != math.prod(shape):
        raise MeshError(f"a DataItem has {values.size:,} numbers, not {math.prod(shape):,}.")
    return values.reshape(shape or values.shape)


def _kind(item: Element) -> str:
    """The numpy type of an item. FEniCS gives none for its tags, so the data must tell."""
    default = "Float" if item.get("Format") == "Binary" else "Int"
    name = item.get("NumberType", item.get("DataType", default)).lower()
    return _KINDS.get(name, "f") + ("1" if "char" in name else item.get("Precision", "4"))

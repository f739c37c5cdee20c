"""VTK's XML formats VTU and VTP, with arrays as text, in base64 or appended, packed or not."""

import base64
import lzma
import re
import zlib
from xml.etree.ElementTree import Element

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.errors import MeshError
from genmesh.io.contents import Contents
from genmesh.io.files.access import File, check_size
from genmesh.io.files.markup import count_in, numbers_in, parse_xml
from genmesh.io.files.scanner import BinaryStream, Numbers, whole
from genmesh.io.formats.vtk.grid import (
    POLYDATA_CODES,
    Attributes,
    Faces,
    Grid,
    add_grid,
    face_streams,
)

_APPENDED = re.compile(rb"<AppendedData([^>]*)>\s*_")
_NUMERIC = re.compile(r"U?Int(8|16|32|64)|Float(32|64)|Bit")


def read_vtk_xml(file: File) -> Contents:
    return _Reader(file).read()


class _Reader:
    def __init__(self, file: File) -> None:
        self.file, self.tail, self.raw = file, memoryview(b""), False
        if appended := _APPENDED.search(file.data):
            end = file.data.rfind(b"</AppendedData>")
            if end < 0:
                raise MeshError("its appended data have no end. The file may be cut short.")
            self.tail, self.raw = memoryview(file.data)[appended.end() : end], b"raw" in appended[1]
        self.root = parse_xml(
            file.data[: appended.start()] + b"</VTKFile>" if appended else file.data
        )
        self.contents = Contents()
        self.order = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self.header = "u8" if self.root.get("header_type") == "UInt64" else "u4"
        self.offsets = [count_in(e, "offset") for e in self.root.iter() if "offset" in e.attrib]

    def read(self) -> Contents:
        kind, contents = self.root.get("type"), self.contents
        if kind not in ("UnstructuredGrid", "PolyData"):
            raise MeshError(f"'{kind}' is not supported. Save one unstructured grid.")
        pieces = self.root.findall("*/Piece")
        for piece in pieces:
            add_grid(contents, self._grid(piece))
        if len(pieces) > 1:
            contents.notes.append(f"The file's {len(pieces):,} pieces share no points.")
        contents.skip("field data", [a.get("Name", "") for a in self.root.findall("*/FieldData/*")])
        return contents

    def _grid(self, piece: Element) -> Grid:
        grid, count = Grid(), count_in(piece, "NumberOfPoints")
        if count:
            grid.points = self._array(_child(piece, "Points/DataArray"), count)
        if cells := count_in(piece, "NumberOfCells", "0"):
            self._cells(grid, _child(piece, "Cells"), cells, 0)
            grid.codes = self._integers(_child(piece, "Cells"), "types", cells)
            grid.faces = self._faces(_child(piece, "Cells"), grid.codes == 42)
        for name, code in POLYDATA_CODES.items():
            if cells := count_in(piece, f"NumberOf{name.title()}", "0"):
                self._cells(grid, _child(piece, name.title()), cells, code)
        grid.cell_data = self._data(piece.find("CellData"), len(grid.codes))
        grid.point_data = self._data(piece.find("PointData"), count)
        return grid

    def _cells(self, grid: Grid, parent: Element, count: int, code: int) -> None:
        ends = self._integers(parent, "offsets", count)
        sizes = np.diff(ends, prepend=0)
        grid.extend(self._integers(parent, "connectivity"), ends - sizes, sizes, code)

    def _faces(self, cells: Element, solid: Numbers) -> Faces | None:
        if not solid.any():
            return None
        if cells.find("*[@Name='faces']") is not None:
            ends = self._integers(cells, "faceoffsets", len(solid))[solid]
            return face_streams(self._integers(cells, "faces"), np.append(0, ends[:-1]), ends)
        ends = self._integers(cells, "face_offsets")
        sizes, faces = np.diff(ends, prepend=0), self._integers(cells, "polyhedron_to_faces")
        counts = np.diff(self._integers(cells, "polyhedron_offsets", len(solid)), prepend=0)[solid]
        if counts.sum() != len(faces) or ((faces < 0) | (faces >= len(ends))).any():
            raise MeshError("the faces of a polyhedron do not fit their counts.")
        values = self._integers(cells, "face_connectivity")
        if (sizes < 0).any() or sizes.sum() != len(values):
            raise MeshError("the offsets of its faces do not fit their connectivity.")
        return (values, (ends - sizes)[faces], sizes[faces]), counts

    def _data(self, parent: Element | None, count: int) -> Attributes:
        if parent is None or not count:
            return Attributes()
        data, found = Attributes(global_ids=parent.get("GlobalIds")), self.contents.arrays
        for array in parent:
            name, kind = array.get("Name", ""), array.get("type", "")
            if kind == "String":
                found.skip("arrays of text", [name])
                continue
            if kind == "Bit":
                data.unlabelled.add(name)
            with found.attempt(name):
                data.store(name, self._array(array, count), found)
        return data

    def _integers(self, parent: Element, name: str, count: int | None = None) -> IntArray:
        return whole(self._array(_child(parent, f"*[@Name='{name}']"), count).ravel())

    def _array(self, array: Element, count: int | None) -> Numbers:
        """An array of shape (count, components)."""
        name, kind = array.get("Name", "Points"), array.get("type", "")
        if not _NUMERIC.fullmatch(kind):
            raise MeshError(f"the array '{name}' has the unknown type '{kind}'.")
        dtype = np.dtype("u1" if kind == "Bit" else kind.lower())
        components = count_in(array, "NumberOfComponents", "1")
        text = "".join([array.text or "", *(child.tail or "" for child in array)])
        if array.get("format", "ascii") == "ascii":
            values = numbers_in(self.file, text)
            real = dtype.kind == "f"
            values = values.astype(float, copy=False) if real else whole(values).astype(dtype)
        else:
            data = self._unpacked(self._bytes(array, text))
            values = BinaryStream(data, 0, self.order).take(len(data) // dtype.itemsize, dtype)
            if kind == "Bit":
                values = np.unpackbits(values)[: (count or 0) * components]
        if count is not None and len(values) != count * components:
            wanted = count * components
            raise MeshError(f"the array '{name}' has {len(values):,} numbers, not {wanted:,}.")
        return values if count is None else values.reshape(count, components)

    def _bytes(self, array: Element, text: str) -> bytes:
        if array.get("format") == "appended":
            start = count_in(array, "offset")
            data = bytes(
                self.tail[start : min((o for o in self.offsets if o > start), default=None)]
            )
        else:
            data = text.encode()
        self.file.advance(len(data))
        if self.raw and array.get("format") == "appended":
            return data
        # The header may be encoded on its own, with its own padding.
        parts = data.translate(None, b" \t\r\n").split(b"=")
        return b"".join(base64.b64decode(part + b"==") for part in parts)

    def _unpacked(self, data: bytes) -> bytes:
        stream, packer = BinaryStream(data, 0, self.order), self.root.get("compressor", "")
        if not packer:
            return stream.take(stream.integer(self.header), "u1").tobytes()
        if "ZLib" not in packer and "LZMA" not in packer:
            raise MeshError(f"{packer} is not supported. Save with ZLib or LZMA compression.")
        blocks, size, last = stream.integers(3, self.header).tolist()
        ends = np.cumsum(stream.integers(blocks, self.header)) + stream.place
        check_size((blocks - 1) * size + (last or size))
        parts, start = [], stream.place
        for block, end in enumerate(ends.tolist(), 1):
            wanted = last or size if block == blocks else size
            unpacker = zlib.decompressobj() if "ZLib" in packer else lzma.LZMADecompressor()
            try:
                parts.append(unpacker.decompress(data[start:end], max(wanted, 0) + 1))
            except (zlib.error, lzma.LZMAError) as error:
                raise MeshError("a compressed array is damaged.") from error
            if len(parts[-1]) != wanted or not unpacker.eof:
                raise MeshError("a compressed array does not have the size that it announces.")
            start = end
        return b"".join(parts)


def _child(parent: Element, path: str) -> Element:
    if (child := parent.find(path)) is None:
        name = path.split("'")[1] if "'" in path else path
        raise MeshError(f"<{parent.tag}> lacks its '{name}'.")
    return child

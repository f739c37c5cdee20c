"""The model parts of Kratos. Sub-model parts and properties become groups."""

import re
from collections import defaultdict

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.io import node_orders
from genmesh.io.contents import Contents, joined
from genmesh.io.elements import ElementType, element_types
from genmesh.io.file_numbers import Numbering
from genmesh.io.files.access import File, decoded, fault
from genmesh.io.files.scanner import Rows, scan, sections

_KEYWORD = rb"\n[ \t]*(Begin|End)[ \t]+(\w+)[ \t]*([^\n]*)"
_ENTITIES = ("Elements", "Conditions", "Geometries")
_BY_DIMENSION = (
    element_types("1:vertex"),
    element_types("2:line 3:line3"),
    element_types("3:triangle 4:quad 6:triangle6 8:quad8 9:quad9"),
    element_types("""4:tetra 5:pyramid 6:wedge 8:hexahedron 10:tetra10 13:pyramid13 15:wedge15
        20:hexahedron20 27:hexahedron27"""),
)
# Words in the name of an element that tell its dimension. The first to match counts.
_WORDS = {
    "Tetra|Hexa|Prism|Pyramid|SolidShell": 3,
    "Line(?!ar)|Beam|Truss|Cable": 1,
    "Triangle|Quadrilateral|Surface|Shell|Membrane": 2,
}


def read_kratos(file: File) -> Contents:
    return _Reader(file).read()


class _Reader:
    def __init__(self, file: File) -> None:
        self.file, self.contents = file, Contents(either_way=("wedge",))
        self.numbers: dict[str, list[IntArray]] = defaultdict(list)
        self.ids: dict[str, list[IntArray]] = defaultdict(list)

    def read(self) -> Contents:
        text = b"\n" + re.sub(rb"//[^\n]*", b"", self.file.text)
        blocks, skipped = [], []
        within: list[tuple[str, str, int]] = []
        for match, data, line in sections(text, _KEYWORD):
            kind, name = match[2].decode(), decoded(match[3]).strip()
            if match[1] == b"Begin":
                part = ".".join(title for what, title, _ in within if what == "SubModelPart")
                within.append((kind, name, line - 1))
                blocks.append((kind, name, part, data, line - 1))
            elif not within or within.pop()[0] != kind:
                raise fault(line - 1, f"End {kind} has no Begin.")
        if within:
            raise fault(within[-1][2], f"{within[-1][0]} has no End. The file may be cut short.")
        # Geometries stand in for the elements, or else repeat them.
        has_elements = any(kind == "Elements" for kind, *_ in blocks)
        entities = _ENTITIES[:2] if has_elements else _ENTITIES
        for kind, name, part, data, line in blocks:
            listed = kind.removeprefix("SubModelPart")
            if not data.strip():
                continue
            if kind == "Nodes":
                rows = scan(self.file, data, line)
                points = rows.columns(1, 4, "a node")
                self.contents.add_points(points, rows.column(0, "a node"), rows.lines)
            elif kind in entities:
                self._add_entities(kind, name, scan(self.file, data, line))
            elif part and listed == "Nodes":
                nodes = scan(self.file, data, line).integers()
                self.contents.group(part, self.contents.add_nodes(nodes))
            elif part and listed in entities:
                self.contents.group(part, self._found(listed, scan(self.file, data, line)))
            elif kind in ("NodalData", "ElementalData") and b"[" not in data:
                with self.contents.arrays.attempt(name):
                    self._add_data(kind, name, scan(self.file, data, line))
            else:
                skipped.append(f"{kind} {name}" if kind.endswith("alData") else kind)
        self.contents.skip("blocks", skipped)
        return self.contents

    def _add_entities(self, kind: str, name: str, rows: Rows) -> None:
        start, width = 1 if kind == "Geometries" else 2, int(rows.sizes[0])
        rows.require(rows.sizes == width, f"the rows of {name} differ in length.")
        table = rows.integers().reshape(-1, width)
        nodes = table[:, start:]
        own = self._type(kind, name, nodes)
        if own is None:
            raise fault(int(rows.lines[0]), f"{name} with {width - start} nodes is not supported.")
        ids = self.contents.add(own, nodes, table[:, 0], rows.lines, node_orders.KRATOS)
        if start == 2:
            self.contents.group_by(table[:, 1], ids, "property:")
        self.numbers[kind].append(table[:, 0])
        self.ids[kind].append(ids)

    def _type(self, kind: str, name: str, nodes: IntArray) -> ElementType | None:
        """A name gives the dimension of the space, and only sometimes that of the element."""
        count = nodes.shape[1]
        for words, dim in _WORDS.items():
            if re.search(words, name) and count in _BY_DIMENSION[dim]:
                return _BY_DIMENSION[dim][count]
        highest = (2 if "2D" in name else 3) - (kind == "Conditions")
        if highest == 3 and count in _BY_DIMENSION[2] and count > 3 and self._flat(nodes):
            highest = 2
            plural = _BY_DIMENSION[2][count].shape.plural
            self.contents.notes.append(
                f"The {name} elements are flat, so they are read as {plural}."
            )
        return next((t[count] for t in _BY_DIMENSION[highest::-1] if count in t), None)

    def _flat(self, nodes: IntArray) -> bool:
        places = Numbering(joined(self.contents.point_numbers), "node").find(nodes[:100])
        if (places < 0).any():
            return False
        points = np.concatenate(self.contents.points)[places]
        extents = np.linalg.svd(points - points[:, :1], compute_uv=False)
        return bool((extents[:, 2] <= 1e-9 * extents[:, 0]).all())

    def _found(self, kind: str, rows: Rows, column: bool = False) -> IntArray:
        """The ids of the entities that some rows name, in all their columns or the first."""
        wanted = rows.column(0, "a value") if column else rows.integers()
        numbers, first = np.unique(joined(self.numbers[kind]), return_index=True)
        places = Numbering(numbers, kind).find(wanted)
        if (places < 0).any():
            cause = f"the list names {wanted[places < 0][0]}, which is not among the {kind}."
            raise fault(int(rows.lines[0]), cause)
        return joined(self.ids[kind])[first[places]]

    def _add_data(self, kind: str, name: str, rows: Rows) -> None:
        arrays = self.contents.arrays
        if kind == "ElementalData":
            values = rows.columns(1, 2, "a value").astype(float)
            arrays.add_to_elements(name, values, self._found("Elements", rows, column=True))
            return
        numbering = Numbering(joined(self.contents.point_numbers), "node")
        places = numbering.find(rows.column(0, "a value"))
        rows.require(places >= 0, "its node does not exist.")
        arrays.add_to_points(name, rows.columns(2, 3, "a value").astype(float), places)

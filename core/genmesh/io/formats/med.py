"""Salome's MED format. Each element is in one family, and each family in any number of groups."""

from typing import Any

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents, by_value
from genmesh.io.elements import MED_TYPES
from genmesh.io.files.access import File
from genmesh.io.files.hdf5 import array_of, names_of, open_hdf5
from genmesh.io.files.scanner import whole


def read_med(file: File) -> Contents:
    contents = Contents()
    with open_hdf5(file) as root:
        if not (meshes := list(root.get("ENS_MAA", ()))):
            raise MeshError("it holds no MED mesh.")
        contents.skip("further meshes", meshes[1:])
        contents.skip("fields", list(root.get("CHA", ())))
        mesh = root["ENS_MAA"][meshes[0]]
        step = mesh if "NOE" in mesh else mesh[min(mesh)]
        if "COO" not in step.get("NOE", ()):
            raise MeshError("structured MED grids are not supported.")
        coordinates = array_of(file, step["NOE/COO"])
        points = coordinates.reshape(-1, int(step["NOE/COO"].attrs["NBR"])).T
        numbers = _integers(file, step["NOE"], "NUM")
        if numbers is None or len(np.unique(numbers)) != len(points):
            numbers = np.arange(len(points)) + 1
        contents.add_points(points, numbers)
        families = _families(file, mesh.get("FAS") or root.get(f"FAS/{meshes[0]}", {}))
        for code, block in step.get("MAI", {}).items():
            ids = _add_block(file, contents, code, block, numbers)
            for names, chosen in _members(file, block, families, len(ids)):
                for name in names:
                    contents.group(name, ids[chosen])
        for names, chosen in _members(file, step["NOE"], families, len(numbers)):
            ids = contents.add_nodes(numbers[chosen])
            for name in names:
                contents.group(name, ids)
    return contents


def _integers(file: File, parent: Any, name: str) -> IntArray | None:
    return whole(array_of(file, parent[name])) if name in parent else None


def _add_block(file: File, contents: Contents, code: str, block: Any, nodes: IntArray) -> IntArray:
    places, numbers = whole(array_of(file, block["NOD"])), _integers(file, block, "NUM")
    if (outside := (places < 1) | (places > len(nodes))).any():
        raise MeshError(f"an element uses node {places[outside][0]}, which does not exist.")
    values = nodes[places - 1]
    if code in MED_TYPES:
        kind = MED_TYPES[code]
        rows = values.reshape(kind.nodes, -1).T
        return contents.add(kind, rows, numbers, order=node_orders.MED)
    if code not in ("POG", "POE"):
        raise MeshError(f"element type '{code}' is not supported.")
    offsets = whole(array_of(file, block["INN"])) - 1
    loops = values, offsets[:-1], np.diff(offsets)
    if code == "POG":
        return contents.add_loops(loops, numbers)
    face_counts = np.diff(whole(array_of(file, block["IFN"])))
    ids = contents.new_ids(len(face_counts))
    contents.add_polyhedra(loops, face_counts, ids, numbers)
    return ids


def _families(file: File, parent: Any) -> dict[int, list[str]]:
    """The names of the groups of each family."""
    return {
        int(family.attrs["NUM"]): names_of(array_of(file, family["GRO/NOM"]).reshape(-1, 80))
        for kind in ("ELEME", "NOEUD")
        for family in parent.get(kind, {}).values()
        if "GRO" in family
    }


def _members(
    file: File, block: Any, families: dict[int, list[str]], count: int
) -> list[tuple[list[str], IntArray]]:
    labels = _integers(file, block, "FAM")
    if labels is None:
        return []
    if labels.shape != (count,):
        raise MeshError(f"'{block.name}' does not have one family for each of its items.")
    return [(families[label], chosen) for label, chosen in by_value(labels) if label in families]

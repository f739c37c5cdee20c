"""Salome's MED format. Each element is in one family, and each family in any number of groups."""

from typing import Any

import numpy as np

from genmesh.base.arrays import IntArray
from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Contents, by_value
from genmesh.io.elements import MED_TYPES
from genmesh.io.file_arrays import EARLIER_STEPS, WITHIN_ELEMENTS, WITHOUT_OWNER, FileArrays
from genmesh.io.files.access import File, decoded
from genmesh.io.files.hdf5 import array_of, names_of, open_hdf5
from genmesh.io.files.scanner import whole


def read_med(file: File) -> Contents:
    contents = Contents()
    with open_hdf5(file) as root:
        if not (meshes := list(root.get("ENS_MAA", ()))):
            raise MeshError("it holds no MED mesh.")
        contents.skip("further meshes", meshes[1:])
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
        supports = {"NOE": np.arange(len(points))}
        for code, block in step.get("MAI", {}).items():
            ids = supports[f"MAI.{code}"] = _add_block(file, contents, code, block, numbers)
            for names, chosen in _members(file, block, families, len(ids)):
                for name in names:
                    contents.group(name, ids[chosen])
        for names, chosen in _members(file, step["NOE"], families, len(numbers)):
            ids = contents.add_nodes(numbers[chosen])
            for name in names:
                contents.group(name, ids)
        for key in root.get("CHA", ()):
            with contents.arrays.attempt(name := _text(key)):
                field = root["CHA"][key]
                if _text(field.attrs.get("MAI", meshes[0])) == _text(meshes[0]):
                    _add_field(file, contents.arrays, name, field, supports)
                else:
                    contents.arrays.skip("fields of further meshes", [name])
    return contents


def _text(value: str | bytes) -> str:
    return (decoded(value) if isinstance(value, bytes) else value).strip()


def _add_field(
    file: File, arrays: FileArrays, name: str, field: Any, supports: dict[str, IntArray]
) -> None:
    """Add its last time step. `supports` has the points, and the elements of each type."""
    if not len(field):
        raise MeshError("it has no time step.")
    if any(key.startswith(("NOE", "MAI")) for key in field):
        raise MeshError("fields of MED 2 are not supported.")
    arrays.skip(EARLIER_STEPS, [name] * (len(field) > 1))
    # The name of a step is its number, padded with zeros.
    for support, profiles in field[max(field)].items():
        for profile, part in profiles.items():
            if support.startswith("NOE.") or part.attrs.get("NGA", 1) > 1:
                arrays.skip(WITHIN_ELEMENTS, [name])
            elif support not in supports:
                arrays.skip(WITHOUT_OWNER, [name])
            else:
                places = supports[support]
                if profile != "MED_NO_PROFILE_INTERNAL":
                    chosen = whole(array_of(file, field.file["PROFILS"][profile]["PFL"]))
                    if ((chosen < 1) | (chosen > len(places))).any():
                        raise MeshError("its profile names a node or element that does not exist.")
                    places = places[chosen - 1]
                values = array_of(file, part["CO"]).reshape(int(field.attrs["NCO"]), -1).T
                add = arrays.add_to_points if support == "NOE" else arrays.add_to_elements
                add(name, values, places)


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
    if code not in ("POG", "PO2", "POE"):
        raise MeshError(f"element type '{code}' is not supported.")
    offsets = whole(array_of(file, block["INN"])) - 1
    if code != "POE":
        sizes = np.diff(offsets)
        if code == "PO2":
            contents.notes.append("Only the corners of the quadratic polygons are read.")
            contents.nodes_dropped, sizes = True, sizes // 2
        return contents.add_loops((values, offsets[:-1], sizes), numbers)
    # MED 2 has the two tables under each other's names. That of the faces is the longer.
    cells, faces = sorted([offsets, whole(array_of(file, block["IFN"])) - 1], key=len)
    loops, face_counts = (values, faces[:-1], np.diff(faces)), np.diff(cells)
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

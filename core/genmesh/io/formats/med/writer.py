"""Salome's MED format, in the layout of version 3.3, which every later library reads."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from genmesh.base.arrays import IntArray, flattened, offsets_of, stacked
from genmesh.errors import MeshError
from genmesh.io import node_orders
from genmesh.io.contents import Block, joined
from genmesh.io.elements import MED_TYPES
from genmesh.io.output import Output
from genmesh.io.tags import memberships
from genmesh.mesh.groups import Group

CODES = {kind.name: code for code, kind in MED_TYPES.items()}
CODES |= {"polygon": "POG", "polyhedron": "POE"}
LONGEST, LONGEST_GROUP = 64, 80
"""The most bytes in the name of a field, and of a group."""
_MESH = "mesh"
_NO_STEP = "-0000000000000000001" * 2
_WHOLE = "MED_NO_PROFILE_INTERNAL"
_INT32, _FLOAT64 = 24, 6


def for_med(output: Output) -> Output:
    """With its groups of points as groups of nodes."""
    if max(output.numbers.max(), output.node_numbers.max()) >= 2**31:
        raise MeshError("MED is written with 32-bit numbers, and this mesh has larger ones.")
    arrays = {**output.point_data, **{n: a.values for n, a in output.element_data.items()}}
    if wide := [n for n, values in arrays.items() if values.dtype.kind != "f" and not _fit(values)]:
        output.notes.append(f"Integers of over 32 bits become reals in MED: {', '.join(wide)}.")
    points = dict(output.point_data)
    for name in output.point_data.keys() & output.element_data.keys():
        new = name.encode()[: LONGEST - 8].decode(errors="ignore") + "_nodes"
        while new in arrays:
            new = new[1:] + "_"
        points[new] = points.pop(name)
        output.notes.append(f"MED has one field of a name, so {name!r} on the nodes is {new!r}.")
    output = output.with_node_sets([group for group in output.groups if not group.dim])
    return replace(output, groups=[g for g in output.groups if g.dim], point_data=points)


def _fit(values: NDArray[Any]) -> bool:
    return values.dtype.kind != "f" and bool((np.abs(values.astype(float)) < 2**31).all())


def write_med(output: Output, path: Path) -> None:
    """The output must have passed `for_med`."""
    import h5py

    space = 3 if output.dim == 3 or output.points[:, 2].any() else 2
    with h5py.File(path, "w") as root:
        _group(root, "INFOS_GENERALES", MAJ=3, MIN=3, REL=0)
        blank = " " * 16 * space
        axes = "".join(f"{axis:16}" for axis in "XYZ"[:space])
        mesh = _group(_group(root, "ENS_MAA"), _MESH, DIM=output.dim, ESP=space, NOM=axes)
        _set(mesh, UNI=blank, DES="", UNT="", REP=0, SRT=0, TYP=0, NXT=-1, NXI=-1)
        step = _group(mesh, _NO_STEP, CGT=1, NDT=-1, NOR=-1, PDT=0.0)
        _set(step, NXT=-1, NXI=-1, PVT=-1, PVI=-1)
        families = _group(_group(root, "FAS"), _MESH)
        _group(families, "FAMILLE_ZERO", NUM=0)
        nodes = _group(step, "NOE", CGT=1, CGS=1, PFL=_WHOLE)
        _table(nodes, "COO", output.points[:, :space])
        _table(nodes, "NUM", output.node_numbers)
        _table(nodes, "FAM", _families(families, "NOEUD", output.node_sets, len(output.points), 1))
        labels = _families(families, "ELEME", output.groups, len(output.numbers), -1)
        elements, supports = _group(step, "MAI", CGT=1), {}
        for code in dict.fromkeys(CODES[b.type.name] for b in output.blocks if b.type.shape.dim):
            block = _group(elements, code, CGT=1, CGS=1, PFL=_WHOLE)
            ids = _elements(block, [b for b in output.blocks if CODES[b.type.name] == code])
            _table(block, "NUM", output.numbers[ids])
            _table(block, "FAM", labels[ids])
            supports[f"MAI.{code}"] = ids
        fields = _group(root, "CHA")
        for name, values in output.point_data.items():
            _field(fields, name, {"NOE": values})
        for name, array in output.element_data.items():
            dims = np.unique(output.dims[array.given])
            held = {key: ids for key, ids in supports.items() if output.dims[ids[0]] in dims}
            if held:
                _field(fields, name, {key: array.values[ids] for key, ids in held.items()})


def _set(item: Any, **attributes: str | float) -> None:
    for key, value in attributes.items():
        if isinstance(value, str):
            item.attrs.create(key, np.array(value.encode(), f"S{len(value.encode()) + 1}"))
        else:
            item.attrs[key] = np.int32(value) if isinstance(value, int) else value


def _group(parent: Any, name: str, **attributes: str | float) -> Any:
    # The MED library walks a group in the order in which its members were made.
    group = parent.create_group(name, track_order=True)
    _set(group, **attributes)
    return group


def _table(parent: Any, name: str, values: NDArray[Any]) -> None:
    """Rows are stored column after column."""
    data = values.T.ravel().astype(np.float64 if values.dtype.kind == "f" else np.int32)
    _set(parent.create_dataset(name, data=data), CGT=1, NBR=len(values))


def _families(parent: Any, kind: str, groups: Sequence[Group], count: int, sign: int) -> IntArray:
    """Write a family for each combination of groups, and return that of each member."""
    label, lists = memberships(groups, count)
    used, label = np.unique(np.r_[0, label], return_inverse=True)
    folder = _group(parent, kind) if groups else None
    for number, own in enumerate(used[1:], 1):
        family = _group(folder, f"FAM_{sign * number}", NUM=sign * number)
        names = list(dict.fromkeys(groups[index].name.encode() for index in lists[own]))
        table = _group(family, "GRO", NBR=len(names)).create_dataset(
            "NOM", (len(names),), np.dtype(("i1", (80,)))
        )
        table[...] = np.array(names, "S80").view("i1").reshape(-1, 80)
    return np.asarray(sign * label[1:], np.int64)


def _elements(parent: Any, blocks: list[Block]) -> IntArray:
    """Write the nodes of the elements of one code, and return their ids in that order."""
    kind, ids = blocks[0].type, joined([block.ids for block in blocks])
    rows = stacked([block.nodes for block in blocks])
    if (counts := blocks[0].face_counts) is not None:
        _set(parent, GEO=500)
        _table(parent, "IFN", offsets_of(counts) + 1)
    else:
        order = np.argsort(ids)
        ids, rows = ids[order], rows[order]
        _set(parent, GEO=100 * kind.shape.dim + kind.nodes if kind.shape.corners else 400)
    if kind.shape.corners:
        _table(parent, "NOD", rows[:, node_orders.MED.from_gmsh(kind)] + 1)
    else:
        nodes, offsets = flattened(rows)
        _table(parent, "NOD", nodes + 1)
        _table(parent, "INN", offsets + 1)
    return ids


def _field(parent: Any, name: str, parts: dict[str, NDArray[Any]]) -> None:
    whole, width = all(map(_fit, parts.values())), next(iter(parts.values()))[0].size
    components = "".join(f"X{column + 1:<15}" for column in range(width))
    field = _group(parent, name, MAI=_MESH, TYP=_INT32 if whole else _FLOAT64, NCO=width)
    _set(field, NOM=components, UNI=" " * 16 * width, UNT="")
    step = _group(field, _NO_STEP, NDT=-1, NOR=-1, PDT=0.0, RDT=-1, ROR=-1)
    for support, values in parts.items():
        part = _group(_group(step, support, GAU="", PFL=_WHOLE), _WHOLE, GAU="", NGA=1)
        _set(part, NBR=len(values))
        part.create_dataset("CO", data=values.T.ravel().astype(np.int32 if whole else np.float64))

"""What a `.genmesh` file holds: a mesh, the named fractures marked in it, and a view."""

import io
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from genmesh.errors import MeshError
from genmesh.fracture.named import FRACTURE_COLOURS, Fracture, with_fractures
from genmesh.io.files.access import File, check_regular
from genmesh.io.project.archive import Archive, Arrays, damaged, entry, opened, write_archive
from genmesh.io.project.mesh_record import mesh_record, stored_mesh
from genmesh.io.project.migrations import VERSION, migrated
from genmesh.mesh.mesh import Mesh
from genmesh.progress import Progress, silent

SUFFIX = ".genmesh"
SIGNATURE = rb"\APK\x03\x04(?s:.){13,26}project\.json"
"""A zip whose first member is the index, even after line ends have been unified."""

_COLOUR = re.compile("#[0-9a-fA-F]{6}")


@dataclass(frozen=True, eq=False)
class Project:
    base: Mesh
    """The mesh before any cut."""
    fractures: tuple[Fracture, ...] = ()
    active: int = 0
    """The fracture that marking adds to."""
    view: Mapping[str, Any] = field(default_factory=dict)
    """How the window showed it, as JSON values."""
    title: str = ""

    @property
    def mesh(self) -> Mesh:
        return with_fractures(self.base, self.fractures)


def write_project(
    path: str | os.PathLike[str],
    base: Mesh,
    fractures: Sequence[Fracture] = (),
    *,
    active: int = 0,
    view: Mapping[str, Any] | None = None,
    title: str = "",
    with_mesh: bool = True,
    progress: Progress = silent,
) -> None:
    """Write a project atomically. With no fractures, what the mesh has cut becomes one.

    A file without its mesh is small, and can be read only by someone who has that mesh.
    """
    if not fractures and len(base.cut_facets):
        fractures = [Fracture("fracture", FRACTURE_COLOURS[0], base.cut_facets)]
    arrays = Arrays()
    index = {
        "format": "genmesh",
        "version": VERSION,
        "title": title,
        "mesh": mesh_record(base, arrays) if with_mesh else None,
        "fractures": [
            {
                "name": fracture.name,
                "colour": (
                    fracture.colour if _COLOUR.fullmatch(fracture.colour) else FRACTURE_COLOURS[0]
                ),
                "enabled": bool(fracture.enabled),
                "facets": arrays.add(f"fractures/{number}", base.facet_ids(fracture.facets)),
            }
            for number, fracture in enumerate(fractures)
        ],
        "active": int(active) if active in range(len(fractures)) else 0,
        "view": dict(view or {}),
    }
    write_archive(path, index, arrays, progress)


def is_project(path: str | os.PathLike[str]) -> bool:
    """Whether a file is a zip that starts like a project or is named like one."""
    path = Path(path)
    try:
        check_regular(path)
        with path.open("rb") as file:
            head = file.read(64)
    except (OSError, MeshError):
        return False
    return bool(re.match(SIGNATURE, head)) or (head[:2], path.suffix.lower()) == (b"PK", SUFFIX)


def read_project(
    path: str | os.PathLike[str], *, base: Mesh | None = None, progress: Progress = silent
) -> Project:
    """Read and check a project. `base` is the mesh of a file that was written without it."""
    path = Path(path)
    progress(0.0, f"Reading {path.name}")
    try:
        check_regular(path)
        with opened(path) as archive:
            project = _project(archive, base)
    except MeshError as error:
        raise MeshError(f"Cannot read '{path}': {error}") from error
    except MemoryError as error:
        raise MeshError(f"Cannot read '{path}': there is not enough memory.") from error
    progress(1.0, f"Read {path.name}")
    return project


def read_project_mesh(file: File) -> Mesh:
    """The mesh of a project, with the fractures that are switched on cut."""
    with opened(io.BytesIO(file.data)) as archive:
        return _project(archive, None).mesh


def _project(archive: Archive, base: Mesh | None) -> Project:
    index = migrated(archive.index)
    if base is None:
        base = stored_mesh(archive, entry(index, "mesh", dict))
    fractures = [_fracture(archive, record, base) for record in entry(index, "fractures", list, [])]
    active = entry(index, "active", int, 0)
    if active not in range(max(len(fractures), 1)):
        raise damaged(f"the active fracture, {active}, does not exist")
    view, title = entry(index, "view", dict, {}), entry(index, "title", str, "")
    return Project(base, _disjoint(fractures, len(base.twin)), active, view, title)


def _fracture(archive: Archive, record: object, base: Mesh) -> Fracture:
    name, colour = entry(record, "name", str), entry(record, "colour", str)
    if not _COLOUR.fullmatch(colour):
        raise damaged(f"the colour of fracture '{name}' is not of the form #RRGGBB")
    facets = archive.integers(record, "facets", (None,), range(len(base.twin)))
    if (base.twin[facets] < 0).any():
        raise damaged(f"fracture '{name}' holds a facet that joins no two cells")
    return Fracture(name, colour, base.facet_ids(facets), entry(record, "enabled", bool, True))


def _disjoint(fractures: Sequence[Fracture], count: int) -> tuple[Fracture, ...]:
    """With each facet in the first fracture that lists it, taking those switched on first."""
    taken, result = np.zeros(count, bool), list(fractures)
    for number, fracture in sorted(enumerate(fractures), key=lambda pair: not pair[1].enabled):
        result[number] = replace(fracture, facets=fracture.facets[~taken[fracture.facets]])
        taken[fracture.facets] = True
    return tuple(result)

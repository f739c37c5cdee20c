"""What a `.genmesh` file holds: a mesh, the named fractures marked in it, a recipe, a view."""

import io
import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from genmesh.errors import MeshError
from genmesh.fracture.named import FRACTURE_COLOURS, Fracture, by_plus_side, with_fractures
from genmesh.io.files.access import File, check_regular
from genmesh.io.project.archive import (
    Archive,
    Arrays,
    damaged,
    entry,
    explained,
    opened,
    write_archive,
)
from genmesh.io.project.mesh_record import mesh_record, stored_mesh
from genmesh.io.project.migrations import VERSION, migrated
from genmesh.io.project.recipe_record import StoredRecipe, step_record, stored_step
from genmesh.mesh.mesh import Mesh
from genmesh.progress import Progress, silent

SUFFIX = ".genmesh"
SIGNATURE = rb"\APK\x03\x04(?s:.){13,26}project\.json"
"""A zip whose first member is the index, even after line ends have been unified."""

COLOUR = re.compile("#[0-9a-fA-F]{6}")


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
    recipe: StoredRecipe | None = None
    """How the base was made, if it is not the source itself."""
    origin: Mapping[str, Any] = field(default_factory=dict)
    """Where the source came from, as JSON values."""
    notes: tuple[str, ...] = ()
    """A sentence on each part that could not be read."""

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
    recipe: StoredRecipe | None = None,
    origin: Mapping[str, Any] | None = None,
    with_mesh: bool = True,
    progress: Progress = silent,
) -> None:
    """Write a project atomically. With no fractures, what the mesh has cut becomes one.

    A file without its meshes is small, and can be read only by someone who has those.
    """
    if not fractures and len(base.cut_facets):
        fractures = by_plus_side(base, Fracture("fracture", FRACTURE_COLOURS[0], base.cut_facets))
    arrays = Arrays()
    index = {
        "format": "genmesh",
        "version": VERSION,
        "title": title,
        "mesh": mesh_record(base, arrays) if with_mesh else None,
        "fractures": _fracture_records(base, fractures, arrays),
        "active": int(active) if active in range(len(fractures)) else 0,
        "view": dict(view or {}),
        "origin": dict(origin or {}),
    }
    if recipe:
        arrays.folder = "recipe/"
        index["recipe"] = {
            "source": mesh_record(recipe.source, arrays) if with_mesh else None,
            "fractures": _fracture_records(recipe.source, recipe.fractures, arrays),
            "steps": [step_record(s, arrays, f"steps/{i}") for i, s in enumerate(recipe.steps)],
        }
    write_archive(path, index, arrays, progress)


def _fracture_records(base: Mesh, fractures: Sequence[Fracture], arrays: Arrays) -> list[object]:
    return [
        {
            "name": fracture.name,
            "colour": fracture.colour if COLOUR.fullmatch(fracture.colour) else FRACTURE_COLOURS[0],
            "enabled": bool(fracture.enabled),
            "plus": fracture.plus,
            "facets": arrays.add(f"fractures/{number}", base.facet_ids(fracture.facets)),
        }
        for number, fracture in enumerate(fractures)
    ]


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
    path: str | os.PathLike[str],
    *,
    base: Mesh | None = None,
    source: Mesh | None = None,
    progress: Progress = silent,
) -> Project:
    """Read and check a project. `base` and `source` are for one written without its meshes."""
    path = Path(path)
    progress(0.0, f"Reading {path.name}")
    try:
        check_regular(path)
        with opened(path) as archive:
            project = _with_recipe(_project(archive, base), archive, source)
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
    fractures = _fractures(archive, index, base)
    active = entry(index, "active", int, 0)
    if active not in range(max(len(fractures), 1)):
        raise damaged(f"the active fracture, {active}, does not exist")
    view, title = entry(index, "view", dict, {}), entry(index, "title", str, "")
    origin = index["origin"] if isinstance(index.get("origin"), dict) else {}
    return Project(base, fractures, active, view, title, origin=origin)


def _with_recipe(project: Project, archive: Archive, source: Mesh | None) -> Project:
    """No damage to the recipe costs anything of its result."""
    if (record := migrated(archive.index).get("recipe")) is None:
        return project
    try:
        with explained():
            steps = [stored_step(archive, step) for step in entry(record, "steps", list)]
            # What was read must be fit to write, and Python reads NaN, which is not JSON.
            json.dumps(record, allow_nan=False)
            if source is None:
                source = stored_mesh(archive, entry(record, "source", dict))
            recipe = StoredRecipe(source, _fractures(archive, record, source), steps)
    except MeshError as error:
        note = f"The mesh and its fractures are whole, but their steps are lost, as {error}"
        return replace(project, notes=(note,))
    return replace(project, recipe=recipe)


def _fractures(archive: Archive, record: object, base: Mesh) -> tuple[Fracture, ...]:
    fractures = [_fracture(archive, part, base) for part in entry(record, "fractures", list, [])]
    return _disjoint(fractures, len(base.twin))


def _fracture(archive: Archive, record: object, base: Mesh) -> Fracture:
    name, colour = entry(record, "name", str), entry(record, "colour", str)
    if not COLOUR.fullmatch(colour):
        raise damaged(f"the colour of fracture '{name}' is not of the form #RRGGBB")
    facets = archive.integers(record, "facets", (None,), range(len(base.twin)))
    if (base.twin[facets] < 0).any():
        raise damaged(f"fracture '{name}' holds a facet that joins no two cells")
    enabled, plus = entry(record, "enabled", bool, True), entry(record, "plus", str, "")
    return Fracture(name, colour, base.facet_ids(facets), enabled, plus)


def _disjoint(fractures: Sequence[Fracture], count: int) -> tuple[Fracture, ...]:
    """With each facet in the first fracture that lists it, taking those switched on first."""
    taken, result = np.zeros(count, bool), list(fractures)
    for number, fracture in sorted(enumerate(fractures), key=lambda pair: not pair[1].enabled):
        result[number] = replace(fracture, facets=fracture.facets[~taken[fracture.facets]])
        taken[fracture.facets] = True
    return tuple(result)

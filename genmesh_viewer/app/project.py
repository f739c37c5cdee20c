"""Between the window's state and a project."""

import json
import math
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from genmesh import Mesh
from genmesh.io.project.file import Project, write_project
from genmesh.progress import Progress, silent
from genmesh_viewer.model.camera import Camera
from genmesh_viewer.model.document import Document, Origin
from genmesh_viewer.model.selection import Selection
from genmesh_viewer.model.state import State

_FAR = 1e9
"""No camera that shows anything has a larger number: display coordinates are of order 1."""


def save(path: Path, state: State, *, with_mesh: bool = True, progress: Progress = silent) -> None:
    """Write a state as a project. The state is immutable, so any thread may do it."""
    document = state.document
    view = {
        "settings": _plain(dict(state.settings)),
        "camera": _plain(asdict(state.camera)),
        "selection": state.selection and _plain(asdict(state.selection)),
    }
    write_project(
        path,
        document.base,
        document.fractures,
        active=document.active,
        view=view,
        title=document.title,
        with_mesh=with_mesh,
        progress=progress,
    )


def restored(project: Project, origin: Origin) -> State:
    """The state that a project holds. A part of the view that makes no sense is left out."""
    document = Document(
        project.base,
        project.title or (origin.path.name if origin.path else "Project"),
        project.fractures or Document.fractures,
        project.active,
        origin=origin,
    )
    settings, camera, selection = (
        part if isinstance(part := project.view.get(key), dict) else {}
        for key in ("settings", "camera", "selection")
    )
    return State(
        document, settings, camera=_camera(camera), selection=_selection(selection, project.base)
    )


def _plain(record: dict[str, Any]) -> dict[str, Any]:
    """The fields that JSON can hold. No setting is worth a failed save."""
    kept = {}
    for key, value in record.items():
        try:
            kept[key] = json.loads(json.dumps(value, allow_nan=False, default=_listed))
        except (TypeError, ValueError, RecursionError):
            continue
    return kept


def _listed(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(type(value).__name__)


def _within(value: Any, low: float, high: float) -> bool:
    return type(value) in (int, float) and low <= value <= high


def _camera(record: dict[str, Any]) -> Camera:
    limits = {"zoom": (1 / _FAR, _FAR), "azimuth": (-_FAR, _FAR), "elevation": (-90, 90)}
    fields: dict[str, Any] = {
        key: float(record[key]) for key in limits if _within(record.get(key), *limits[key])
    }
    focus = record.get("focus")
    if isinstance(focus, list) and len(focus) == 3 and all(_within(x, -_FAR, _FAR) for x in focus):
        fields["focus"] = tuple(map(float, focus))
    return Camera(**fields)


def _selection(record: dict[str, Any], base: Mesh) -> Selection | None:
    kind, ids = record.get("kind"), record.get("ids")
    if not isinstance(ids, list) or len(ids) != (2 if kind == "edge" else 1):
        return None
    if not all(type(i) is int and _within(i, 0, math.inf) for i in ids):
        return None
    if kind == "vertex":
        exists = ids[0] < len(base.points) and ids[0] in base.cells.vertices
    elif kind == "edge":
        exists = max(ids) < len(base.points) and _is_edge(base, *ids)
    elif kind in ("facet", "cell"):
        exists = ids[0] < (len(base) if kind == "cell" else len(base.twin))
    else:
        return None
    if not exists:
        return None
    selection = Selection(kind, tuple(ids))
    ridge, step = record.get("ridge"), record.get("step")
    if type(ridge) is int and ridge in range(len(selection.vertices(base))):
        selection = replace(selection, ridge=ridge)
    return replace(selection, step=step) if type(step) is int and 0 <= step < 2**31 else selection


def _is_edge(base: Mesh, first: int, second: int) -> bool:
    cells = base.cells
    near = cells.take(cells.corner_cells[cells.vertices == first])
    ends = near.table if cells.dim < 2 else near.vertices[near.split(1).corners]
    return ends.shape[1] == 2 and bool((np.sort(ends) == sorted((first, second))).all(axis=1).any())

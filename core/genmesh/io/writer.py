"""Writing a mesh to a file of any format."""

import os
import warnings
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from genmesh.base.arrays import FloatArray
from genmesh.errors import MeshError
from genmesh.fracture.named import Fracture, by_plus_side
from genmesh.io.export.builder import build, fractures_of
from genmesh.io.export.fitting import Fitted, fitted
from genmesh.io.export.losses import check, losses
from genmesh.io.export.request import MATRICES, MESHES, Request
from genmesh.io.export.solvers import SOLVERS, solver_key
from genmesh.io.export.targets import TARGETS, format_of, held_types
from genmesh.io.files.atomic import replacing
from genmesh.io.formats.abaqus.deck_writer import inp_text
from genmesh.io.formats.abaqus.included import with_includes
from genmesh.io.formats.exodus.writer import write_exodus
from genmesh.io.formats.four_arrays import to_four_arrays
from genmesh.io.formats.gmsh.writer import write_gmsh22, write_gmsh41
from genmesh.io.formats.hardcore.writer import write_rf, write_typ2
from genmesh.io.formats.med.writer import write_med
from genmesh.io.formats.vtk.xml_writer import write_vtu
from genmesh.io.formats.xdmf.writer import write_xdmf
from genmesh.io.output import Output
from genmesh.io.project.file import write_project
from genmesh.io.tags import Tag
from genmesh.mesh.mesh import Mesh
from genmesh.progress import Progress, silent
from genmesh.spaces.lagrange.first_order import mass_matrix, stiffness_matrix

_SINGLE_FILE = {
    "gmsh4.1": write_gmsh41,
    "gmsh2.2": write_gmsh22,
    "vtu": write_vtu,
    "typ2": write_typ2,
    "exodus": write_exodus,
    "med": write_med,
}


@dataclass(frozen=True)
class Written:
    files: list[Path]
    notes: list[str] = field(default_factory=list)
    """What the writer had to change, beyond the `losses` that were known beforehand."""
    tags: tuple[Tag, ...] = ()


def write(
    path: str | os.PathLike[str],
    mesh: Mesh,
    *,
    content: str | None = None,
    cohesive: bool = False,
    flip: bool = False,
    point_data: Mapping[str, ArrayLike] | None = None,
    msh_version: str = "4.1",
    progress: Progress = silent,
    every_vertex: bool = False,
    solver: str | None = None,
) -> None:
    """Write a mesh atomically, in the format that the suffix stands for.

    `content` is "split" (the default), "unsplit" or "boundary"; for Matrix Market, "stiffness"
    (the default) or "mass". `cohesive` adds cells between the sides, and `flip` exchanges the
    plus and the minus side. `point_data` has a value or a 3-vector for each generalized vertex.
    Nodes are split only along the cuts, unless there are such data or `every_vertex` is set.
    `solver` names a program that is to read the file unedited, such as "fenicsx".
    Whatever the format cannot hold is refused with a `MeshError` or reported as a `UserWarning`.
    """
    path = Path(path)
    request = request_for(path, content, cohesive, flip, msh_version, solver)
    fields = {str(name): _field(mesh, name, own) for name, own in (point_data or {}).items()}
    request = replace(request, every_vertex=every_vertex or bool(fields))
    check(mesh, request, bool(fields))
    for loss in losses(mesh, request, fields):
        warnings.warn(loss, stacklevel=2)
    for note in export(path, mesh, fractures_of(mesh), request, fields, progress).notes:
        warnings.warn(note, stacklevel=2)


def request_for(
    path: Path,
    content: str | None = None,
    cohesive: bool = False,
    flip: bool = False,
    msh_version: str = "4.1",
    solver: str | None = None,
) -> Request:
    key, solver = format_of(path, msh_version), solver_key(solver) if solver else ""
    if solver:
        own = SOLVERS[solver]
        key = next((k for k in own.formats if path.suffix.lower() in TARGETS[k].suffixes), "")
        if not key:
            suffixes = " or ".join(TARGETS[key].suffixes[0] for key in own.formats)
            raise MeshError(f"Cannot write '{path}' for {own.title}, which reads {suffixes}.")
    return Request(key, content or next(iter(TARGETS[key].contents), ""), cohesive, flip, solver)


def prepared(
    mesh: Mesh,
    fractures: Sequence[Fracture],
    request: Request,
    fields: Mapping[str, FloatArray],
    shifts: FloatArray | None = None,
) -> Fitted:
    """All that a writer of meshes is given, with a note on each thing that had to change."""
    first = TARGETS[request.format].first_number
    output = build(mesh, fractures, request, held_types(request), first, fields, shifts)
    ready = fitted(output, request)
    if request.format != "abaqus":
        return ready
    text, names = inp_text(mesh, ready.output, request.solver)
    tags = (replace(tag, names=tuple(names.get(n, n) for n in tag.names)) for tag in ready.tags)
    return Fitted(ready.output, tuple(tags), text)


def rehearsal(
    mesh: Mesh, fractures: Sequence[Fracture], request: Request
) -> tuple[list[str], tuple[Tag, ...]]:
    """The notes and the tags that `export` will give, with nothing written."""
    if request.content not in MESHES:
        return [], ()
    ready = prepared(mesh, fractures, request, {})
    return list(dict.fromkeys(ready.output.notes)), ready.tags


def export(
    path: Path,
    mesh: Mesh,
    fractures: Sequence[Fracture],
    request: Request,
    fields: Mapping[str, FloatArray],
    progress: Progress = silent,
    shifts: FloatArray | None = None,
) -> Written:
    """Write a request that has passed `check`. The fractures name the mesh's cut facets."""
    target = TARGETS[request.format]
    if request.format == "project":
        fractures = [part for own in fractures for part in by_plus_side(mesh, own)]
        write_project(path, mesh.uncut, fractures, progress=progress)
        return Written([path])
    files, written = target.files(path), Written(target.files(path))
    progress(0.0, "Preparing")
    with ExitStack() as stack:
        # No file of a set takes its place until all of them have been written.
        drafts = [stack.enter_context(replacing(file)) for file in files]
        if request.content in MESHES:
            ready = prepared(mesh, fractures, request, fields, shifts)
            progress(0.4, f"Writing {path.name}")
            if ready.text:
                drafts[0].write_bytes(with_includes(ready.text, path))
            else:
                _write_output(ready.output, request.format, files, drafts)
            written = Written(files, list(dict.fromkeys(ready.output.notes)), ready.tags)
        else:
            _write_arrays(mesh, request, drafts[0])
        progress(1.0, f"Writing {path.name}")
    return written


def replaces_input(files: Sequence[Path], source: Path) -> bool:
    """Whether any of some files is a mesh file that was read, or one that goes with it."""
    inputs = [source]
    for target in TARGETS.values():
        if source.suffix.lower() in target.suffixes:
            inputs += target.files(source)
    existing = [file for file in files if os.path.exists(file)]  # noqa: PTH110 - never raises
    return any(own.exists() and file.samefile(own) for file in existing for own in inputs)


def _write_output(output: Output, key: str, files: list[Path], drafts: list[Path]) -> None:
    if key == "xdmf":
        write_xdmf(output, drafts[0], drafts[1], files[1].name)
    elif key == "rf":
        nodes = 0 if files[0].suffix.lower() == ".node" else 1
        write_rf(output, drafts[nodes], drafts[1 - nodes])
    else:
        _SINGLE_FILE[key](output, drafts[0])


def _write_arrays(mesh: Mesh, request: Request, path: Path) -> None:
    from scipy import io

    with path.open("wb") as file:
        if request.content in MATRICES:
            matrix = (mass_matrix if request.content == "mass" else stiffness_matrix)(mesh)
            comment = f" {request.content} matrix, with a row for each generalized vertex"
            io.mmwrite(file, matrix, comment, symmetry="symmetric")
        elif request.format == "npz":
            arrays: dict[str, Any] = to_four_arrays(mesh)
            np.savez_compressed(file, **arrays)
        else:
            # Matlab code computes with its indices, and expects doubles.
            io.savemat(file, {name: a.astype(float) for name, a in to_four_arrays(mesh).items()})


def _field(mesh: Mesh, name: str, values: ArrayLike) -> FloatArray:
    count = len(mesh.subfacets(0))
    wanted = f"The point data '{name}' must be real numbers of shape ({count},) or ({count}, 3)"
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise MeshError(f"{wanted}.") from error
    if array.dtype.kind not in "biuf" or array.shape not in ((count,), (count, 3)):
        raise MeshError(f"{wanted}, not {array.dtype} of shape {array.shape}.")
    return array.astype(np.float64)

"""The table of the formats that are written."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from genmesh.errors import MeshError
from genmesh.io.elements import GMSH_TYPES, VTK_TYPES, XDMF_TYPES
from genmesh.io.export.request import MATRICES, MESHES, Request
from genmesh.io.export.solvers import SOLVERS
from genmesh.io.formats.abaqus import writer as abaqus
from genmesh.io.formats.exodus import writer as exodus
from genmesh.io.formats.med import writer as med
from genmesh.io.project.file import SUFFIX
from genmesh.mesh.shapes import SHAPES, SIMPLICES


@dataclass(frozen=True)
class Target:
    title: str
    suffixes: tuple[str, ...]
    contents: tuple[str, ...] = ()
    """What it can be asked to hold, the default first. With none, the generalized mesh itself."""
    types: frozenset[str] = frozenset(shape.name for shape in SHAPES)
    """The element types that it holds."""
    first_number: int = 0
    groups: bool = False
    fields: bool = False
    parts: tuple[str, ...] = ()
    """The suffixes of the further files that go with it."""
    facet_values: bool = False
    forbidden: str = ""
    longest: int = 2**31
    """The characters that a name cannot have, and the most bytes that it can."""

    def files(self, path: Path) -> list[Path]:
        """Every file that is written for a path, that one first."""
        others = [part for part in self.parts if part != path.suffix.lower()]
        return [path, *map(path.with_suffix, others)]


_GMSH = frozenset(kind.name for kind in GMSH_TYPES.values())
_VTK = frozenset(kind.name for kind in VTK_TYPES.values()) - {"line4"}
_XDMF = frozenset(kind.name for kind in XDMF_TYPES.values())
_SOLIDS = frozenset(shape.name for shape in SHAPES if shape.dim == 3)
_POLYGONS = frozenset(shape.name for shape in SHAPES if shape.dim == 2)
_SIMPLICES = frozenset(shape.name for shape in SIMPLICES[1:])
_FULL: dict[str, Any] = {"groups": True, "fields": True, "facet_values": True}

TARGETS = {
    "gmsh4.1": Target("Gmsh 4.1", (".msh",), MESHES, _GMSH, 1, **_FULL, forbidden='"', longest=250),
    "gmsh2.2": Target("Gmsh 2.2", (".msh",), MESHES, _GMSH, 1, **_FULL, forbidden='"', longest=250),
    "vtu": Target("VTU", (".vtu",), MESHES, _VTK, **_FULL),
    "xdmf": Target("XDMF", (".xdmf", ".xmf"), MESHES, _XDMF, **_FULL, parts=(".h5",)),
    "abaqus": Target("Abaqus", (".inp",), MESHES, frozenset(abaqus.TYPES), 1, groups=True),
    "exodus": Target(
        "Exodus",
        (".exo", ".e", ".ex2", ".exii", ".g", ".gen"),
        MESHES,
        frozenset(exodus.TYPES),
        1,
        **_FULL,
        longest=exodus.LONGEST,
    ),
    "med": Target(
        "MED",
        (".med",),
        MESHES,
        frozenset(med.CODES) - {"line4"},
        1,
        **_FULL,
        forbidden="/",
        longest=med.LONGEST,
    ),
    "rf": Target("HArDCore RF", (".ele", ".node"), MESHES[:2], _SOLIDS, parts=(".ele", ".node")),
    "typ2": Target("FVCA typ2", (".typ2",), MESHES[:2], _POLYGONS),
    "mtx": Target("Matrix Market", (".mtx",), MATRICES),
    "npz": Target("Four arrays, NumPy", (".npz",), types=_SIMPLICES),
    "mat": Target("Four arrays, Matlab", (".mat",), types=_SIMPLICES),
    "project": Target("genmesh project", (SUFFIX,), groups=True),
}


def held_types(request: Request) -> frozenset[str]:
    """The element types that both the format and the solver have."""
    types, solver = TARGETS[request.format].types, SOLVERS.get(request.solver)
    return types & frozenset(solver.types.split()) if solver and solver.types else types


def format_of(path: Path, msh_version: str = "4.1") -> str:
    """The key of the format that a path's suffix stands for."""
    if f"gmsh{msh_version}" not in TARGETS:
        raise MeshError(f"The MSH version must be '4.1' or '2.2', not {msh_version!r}.")
    for key, target in TARGETS.items():
        if path.suffix.lower() in target.suffixes:
            return f"gmsh{msh_version}" if key.startswith("gmsh") else key
    known = ", ".join(dict.fromkeys(s for target in TARGETS.values() for s in target.suffixes))
    raise MeshError(f"Cannot write '{path}': the suffix must be one of {known}.")

"""The table of the formats that are written."""

from dataclasses import dataclass
from pathlib import Path

from genmesh.errors import MeshError
from genmesh.io.elements import GMSH_TYPES, VTK_TYPES, XDMF_TYPES
from genmesh.io.export.request import MATRICES, MESHES
from genmesh.io.formats.abaqus import writer as abaqus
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

TARGETS = {
    "gmsh4.1": Target("Gmsh 4.1", (".msh",), MESHES, _GMSH, 1, groups=True, fields=True),
    "gmsh2.2": Target("Gmsh 2.2", (".msh",), MESHES, _GMSH, 1, groups=True, fields=True),
    "vtu": Target("VTU", (".vtu",), MESHES, _VTK, groups=True, fields=True),
    "xdmf": Target(
        "XDMF", (".xdmf", ".xmf"), MESHES, _XDMF, groups=True, fields=True, parts=(".h5",)
    ),
    "abaqus": Target("Abaqus", (".inp",), MESHES, frozenset(abaqus.TYPES), 1, groups=True),
    "rf": Target("HArDCore RF", (".ele", ".node"), MESHES[:2], _SOLIDS, parts=(".ele", ".node")),
    "typ2": Target("FVCA typ2", (".typ2",), MESHES[:2], _POLYGONS),
    "mtx": Target("Matrix Market", (".mtx",), MATRICES),
    "npz": Target("Four arrays, NumPy", (".npz",), types=_SIMPLICES),
    "mat": Target("Four arrays, Matlab", (".mat",), types=_SIMPLICES),
    "project": Target("genmesh project", (SUFFIX,), groups=True),
}


def format_of(path: Path, msh_version: str = "4.1") -> str:
    """The key of the format that a path's suffix stands for."""
    if f"gmsh{msh_version}" not in TARGETS:
        raise MeshError(f"The MSH version must be '4.1' or '2.2', not {msh_version!r}.")
    for key, target in TARGETS.items():
        if path.suffix.lower() in target.suffixes:
            return f"gmsh{msh_version}" if key.startswith("gmsh") else key
    known = ", ".join(dict.fromkeys(s for target in TARGETS.values() for s in target.suffixes))
    raise MeshError(f"Cannot write '{path}': the suffix must be one of {known}.")

"""The table of the solvers that an export can be made for."""

from dataclasses import dataclass

from genmesh.errors import MeshError

_LINEAR = "vertex line triangle quad tetra hexahedron"
_FULL = "line3 triangle6 quad9 tetra10 hexahedron27"


@dataclass(frozen=True)
class Solver:
    title: str
    formats: tuple[str, ...]
    """Keys of `targets.TARGETS`, the usual one first."""
    types: str = ""
    """The element types that it reads, if not all of the format's."""
    one_group: bool = False
    """Whether it reads only one group for each element."""
    node_sets: bool = False
    """Whether its supports name nodes, so that each group of facets needs a set of them."""
    names: bool = True
    numbers: bool = True
    """Whether its input refers to groups in these two ways."""
    forbidden: str = ""
    """Further characters that it cannot read in a name."""
    longest: int = 2**31
    cohesive: bool = False


SOLVERS = {
    "calculix": Solver("CalculiX", ("abaqus",), node_sets=True, numbers=False),
    "abaqus": Solver("Abaqus", ("abaqus",), node_sets=True, numbers=False, cohesive=True),
    "fenicsx": Solver(
        "FEniCSx", ("xdmf", "gmsh4.1"), f"{_LINEAR} {_FULL}", one_group=True, names=False
    ),
    "ngsolve": Solver(
        "NGSolve",
        ("gmsh2.2",),
        f"{_LINEAR} wedge pyramid tetra10 hexahedron20",
        one_group=True,
        numbers=False,
        # Its names end at a blank, and are looked up as regular expressions.
        forbidden=r"\s.+*?|^$(){}\[\]\\",
    ),
    "mfem": Solver(
        "MFEM",
        ("gmsh2.2",),
        f"{_LINEAR} {_FULL} wedge wedge18 pyramid pyramid14",
        one_group=True,
        names=False,
    ),
    "moose": Solver("MOOSE", ("exodus",), node_sets=True, forbidden=r"\s", longest=32),
    "code_aster": Solver(
        "Code_Aster",
        ("med",),
        node_sets=True,
        numbers=False,
        forbidden=r"\s",
        longest=24,
        cohesive=True,
    ),
    "geos": Solver("GEOS", ("vtu",), f"{_LINEAR} wedge pyramid polygon polyhedron", names=False),
}


def solver_key(name: str) -> str:
    """The key of a solver that is named in any case."""
    if (key := name.lower().replace("-", "_")) not in SOLVERS:
        raise MeshError(f"There is no export for '{name}'. The solvers are {', '.join(SOLVERS)}.")
    return key

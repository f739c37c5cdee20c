"""The built-in meshes. Each is already cut along its facet group "fracture", if it has one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Integral

from genmesh.errors import MeshError
from genmesh.examples import (
    fields,
    obstacles,
    paper,
    screens,
    specimens,
    surfaces,
    twisted,
    volumes,
    voronoi,
)
from genmesh.mesh.mesh import Mesh


@dataclass(frozen=True)
class Parameter:
    """A whole number that an example takes as a keyword."""

    name: str
    meaning: str
    default: int
    low: int
    high: int

    def checked(self, value: object) -> int:
        whole = isinstance(value, Integral) and not isinstance(value, bool)
        if isinstance(value, Integral) and whole and self.low <= int(value) <= self.high:
            return int(value)
        raise MeshError(
            f"The {self.name} must be a whole number from {self.low} to {self.high}, not {value!r}."
        )


def _size(meaning: str, default: int, low: int, high: int) -> tuple[Parameter]:
    return (Parameter("size", meaning, default, low, high),)


_RING = _size("hexes round the ring", 12, 6, 1000)


@dataclass(frozen=True)
class Example:
    """A mesh that is made on demand, with the words that a menu shows for it."""

    title: str
    description: str
    make: Callable[..., Mesh]
    parameters: tuple[Parameter, ...] = ()
    """What `make` may be given, in order."""


EXAMPLES: dict[str, Example] = {
    "network": Example(
        "Crack network",
        "A plate with a cross, an oblique branch and a crack that reaches the edge",
        surfaces.network,
    ),
    "random-network": Example(
        "Random fracture network", "Flow through a plate of random cracks", fields.random_network
    ),
    "branched-obstacle": Example(
        "Branched obstacle", "A wave scatters off a tree of cracks", fields.branched_obstacle
    ),
    "cut-disk": Example(
        "Cut disk",
        "The unit disk, cut along a radius",
        surfaces.cut_disk,
        _size("rings of vertices", 8, 1, 400),
    ),
    "cross": Example("Cross", "A square with a cross-shaped crack", surfaces.cross),
    "shell": Example("Cracked shell", "A spherical cap with a winding crack", surfaces.shell),
    "screens": Example(
        "Crossing screens", "Three crossing screens buried in a cube", volumes.screens
    ),
    "cube": Example(
        "Cube",
        "The unit cube in tets, with nothing cut yet",
        volumes.cube,
        _size("boxes along a side", 8, 1, 60),
    ),
    "compact-tension": Example(
        "Compact tension specimen", "Pulled open by two pins", specimens.compact_tension
    ),
    "penny": Example("Penny", "A round crack buried in a cube that is pulled", specimens.penny),
    "cracked-beam": Example(
        "Cracked beam", "A steel cantilever whose crack lowers its pitch", specimens.cracked_beam
    ),
    "bittencourt": Example(
        "Bittencourt's beam", "A notch that grows into one of three holes", specimens.bittencourt
    ),
    "voronoi-2d": Example(
        "Voronoi grains", "A square of polygons with a forked crack", voronoi.grains
    ),
    "voronoi-3d": Example(
        "Voronoi crystals", "A cube of polyhedra with a rough crack", voronoi.crystals
    ),
    "multi-screen": Example(
        "Multi-screen",
        "A bare surface with T-junctions and no volume",
        screens.multi_screen,
        _size("squares along half a side", 6, 2, 100),
    ),
    "star-screen": Example(
        "Three-armed screen",
        "Flow past three walls that meet, by boundary elements",
        obstacles.star_screen,
        _size("segments along an arm", 40, 2, 3000),
    ),
    "corner-reflector": Example(
        "Corner reflector",
        "Three crossing plates send a wave back where it came from",
        obstacles.corner_reflector,
        _size("squares along a side", 12, 2, 48),
    ),
    "moebius-triangles": Example(
        "Möbius band in triangles",
        "A surface with one side",
        screens.moebius_band,
        _size("squares round the band", 36, 8, 1000),
    ),
    "one-sided-fracture": Example(
        "One-sided fracture",
        "A Möbius band buried in a ring of tets",
        screens.one_sided_fracture,
        _size("slices round the ring", 24, 8, 500),
    ),
    "moebius-quads": Example(
        "Möbius band in quads", "Three quads wide, so it has a Möbius sheet", twisted.quad_band
    ),
    "ring-0": Example(
        "Hex ring",
        "A ring of hexes, with any twist",
        lambda twist=0, *size: twisted.hex_ring(twist, *size),
        (Parameter("twist", "quarter turns", 0, 0, 4), *_RING),
    ),
    "ring-90": Example(
        "Hex ring, twisted 90°",
        "One Möbius sheet, crossing itself",
        partial(twisted.hex_ring, 1),
        _RING,
    ),
    "ring-180": Example(
        "Hex ring, twisted 180°", "Two Möbius sheets", partial(twisted.hex_ring, 2), _RING
    ),
    "moebius-ball": Example(
        "Ball with a Möbius sheet", "Hexes with no hole, yet a Möbius sheet", twisted.moebius_ball
    ),
    "ten-triangles": Example(
        "Ten triangles", "A crack of one edge, which splits no vertex", paper.ten_triangles
    ),
    "two-sided-segment": Example(
        "Two-sided segment", "Two cells on one segment, joined at its ends", paper.two_sided_segment
    ),
    "star": Example(
        "Three-sided star", "A vertex with three generalized vertices", paper.three_sided_star
    ),
    "point-contact": Example(
        "Point contact", "Two fans of triangles that touch at one vertex", paper.point_contact
    ),
}


def example(name: str, **options: int) -> Mesh:
    """A built-in mesh, such as "network" or "cut-disk". Some take a `size` or a `twist`."""
    if name not in EXAMPLES:
        raise MeshError(f"There is no example '{name}'. The examples are {', '.join(EXAMPLES)}.")
    known = {parameter.name: parameter for parameter in EXAMPLES[name].parameters}
    for option in options:
        if option not in known:
            takes = " and ".join(known) or "none"
            raise MeshError(f"The example '{name}' has no option '{option}'. It takes {takes}.")
    values = (known[key].checked(options.get(key, known[key].default)) for key in known)
    return EXAMPLES[name].make(*values)

"""HHO's stiffness and mass on Voronoi meshes, against the same on a tenth of the cells."""

from collections.abc import Iterator
from dataclasses import replace

from measuring import Row, duration, timed

from genmesh import Mesh
from genmesh.examples.voronoi import even_seeds, voronoi
from genmesh.spaces.hho.space import HHO

LINEAR = 1.5
"""The most that the time per cell may grow."""


def assembly_time(mesh: Mesh, degree: int, repeats: int) -> float:
    """From a mesh with no geometry cached."""

    def assemble() -> HHO:
        space = HHO(replace(mesh), degree)
        space.stiffness()
        return space

    seconds, space = timed(assemble, repeats)
    one = space.constant()
    assert abs(one @ space.mass() @ one - 1) < 1e-8
    assert abs(space.stiffness() @ one).max() < 1e-10 * space.stiffness().diagonal().max()
    return seconds


def rows() -> Iterator[Row]:
    for dim, sizes, cells in ((2, (100, 317), "polygons"), (3, (10, 22), "polyhedra")):
        small, large = (voronoi(even_seeds(dim, size)) for size in sizes)
        for degree in range(3 if dim == 2 else 2):
            few, many = assembly_time(small, degree, 3), assembly_time(large, degree, 2)
            growth = many / len(large) / (few / len(small))
            yield Row(
                f"HHO stiffness and mass, k = {degree}, {len(large):,} {cells}",
                duration(many),
                f"{len(small):,} {cells} {duration(few)}",
                f"{growth:.3g}× as long per cell",
                f"≤ {LINEAR:g}×",
                growth <= LINEAR,
            )

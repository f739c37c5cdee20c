"""Provisional modes where there is no factor: from those of a like mesh, or from nothing."""

from contextlib import suppress

import numpy as np

from genmesh.base.arrays import BoolArray, FloatArray, IntArray
from genmesh.errors import MeshError
from genmesh.linalg.eigenpairs import Block, Method
from genmesh.linalg.ritz import ritz_pairs
from genmesh.linalg.sketch import relaxed, sketched
from genmesh.physics.modes.laplace import Modes, laplace_modes, lowest_modes
from genmesh.physics.modes.pencil import Pencil, Unknowns
from genmesh.progress import Progress, silent
from genmesh.remesh.splice import marked

_RINGS = 4
_SWEEPS = 24


def provisional(pencil: Pencil, count: int, method: Method, noted: bool = True) -> Modes | None:
    """The modes by a rough method, if it gives so many."""
    with suppress(MeshError):
        solver = laplace_modes if noted else lowest_modes
        modes = solver(pencil, pencil.unknowns.fixed, count, silent, method)
        return modes if np.isfinite(modes.values).all() else None
    return None


def from_nothing(pencil: Pencil, count: int) -> Modes | None:
    def method(block: Block, progress: Progress) -> tuple[FloatArray, FloatArray]:
        basis = sketched(block.stiffness, block.mass.diagonal(), block.count + 1)
        return ritz_pairs(block, basis)

    return provisional(pencil, count, method, noted=False)


def from_before(pencil: Pencil, count: int, old: Unknowns, modes: Modes) -> Modes | None:
    """Old modes on the cells that are the same, relaxed round the rest; None if that is much."""
    new, stiffness, mass = pencil.unknowns, pencil.stiffness(), pencil.mass()
    if len(modes) <= count or new.mesh.dim != old.mesh.dim:
        return None
    former, changed = _counterparts(new, old)
    if 3 * np.count_nonzero(changed) > len(new):
        return None
    basis = modes.vectors.take(former, axis=0)
    basis[former < 0] = basis[new.fixed] = 0
    for _ in range(_RINGS):
        changed[mass[np.flatnonzero(changed)].indices] = True
    changed[new.fixed] = False
    if len(near := np.flatnonzero(changed)):
        rows = stiffness[near]
        inner, basis_near = rows[:, near], basis[near]
        loads = mass[near] @ basis * modes.values - rows @ basis + inner @ basis_near
        basis[near] = relaxed(inner, loads, basis_near, _SWEEPS)

    def method(block: Block, progress: Progress) -> tuple[FloatArray, FloatArray]:
        whole = len(block.unknowns) == len(basis)
        return ritz_pairs(block, basis if whole else basis[new.free[block.unknowns]])

    # A crack that frees or rejoins a piece can leave the last of them without a guess.
    return provisional(pencil, len(modes) - 1, method)


def _counterparts(new: Unknowns, old: Unknowns) -> tuple[IntArray, BoolArray]:
    """An old unknown for each new one, or -1, and which have other cells or conditions now."""
    if new.mesh.uncut is old.mesh.uncut:
        now, then = new.labels, old.labels
    else:
        now, then = _on_common_cells(new, old)
    former, latter = np.full(len(new), -1), np.full(len(old), -1)
    former[now], latter[then] = then, now
    changed = np.bincount(now, minlength=len(new)) < np.bincount(new.labels)
    changed[now[(former[now] != then) | (latter[then] != now)]] = True
    was_fixed, is_fixed = marked(len(old) + 1, old.fixed), marked(len(new), new.fixed)
    return former, changed | (was_fixed[former] != is_fixed)


def _on_common_cells(new: Unknowns, old: Unknowns) -> tuple[IntArray, IntArray]:
    """The unknowns of each at the corners of the cells that have kept their number and place."""
    meshes = new.mesh, old.mesh
    points, cells = min(len(mesh.points) for mesh in meshes), min(map(len, meshes))
    width = min(mesh.cells.table.shape[1] for mesh in meshes)
    still = np.zeros(len(new.mesh.points) + 1, bool)
    still[:points] = (new.mesh.points[:points] == old.mesh.points[:points]).all(axis=1)
    still[-1] = True
    table, other = (mesh.cells.table[:cells, :width] for mesh in meshes)
    same = ((table == other) & still[table]).all(axis=1)
    same &= new.mesh.cells.kinds[:cells] == old.mesh.cells.kinds[:cells]
    kept = same[:, None] & (table >= 0)
    now, then = (mesh.subfacets(0).local_to_global[:cells, :width][kept] for mesh in meshes)
    return now, then

"""The null space of a sparse integer matrix over the rationals, with no rounding in its rank.

It is made for incidence matrices. A row with one entry makes an unknown zero, and a row with two
of equal size makes two unknowns equal up to sign. A few sweeps of these rules leave a small
system, which is eliminated in fractions.
"""

from collections import defaultdict
from fractions import Fraction

import numpy as np
from scipy import sparse

from genmesh.mesh.topology.components import signed_components
from genmesh.progress import Progress, silent

_Row = dict[int, Fraction]


def null_space(matrix: sparse.csr_array, progress: Progress = silent) -> sparse.csr_array:
    """A basis as columns, each within one connected block of the matrix."""
    matrix = sparse.csr_array(matrix.astype(np.int64))
    size, substitutions = max(matrix.shape[1], 1), []
    while True:
        progress(1 - matrix.shape[1] / size, "Eliminating")
        matrix.eliminate_zeros()
        matrix = matrix[np.flatnonzero(np.diff(matrix.indptr))]
        substitution = _by_short_rows(matrix)
        if substitution.shape[1] == matrix.shape[1]:
            break
        substitutions.append(substitution)
        matrix = matrix @ substitution
    basis = _by_elimination(matrix, progress)
    for substitution in reversed(substitutions):
        basis = substitution @ basis
    return basis


def _by_short_rows(matrix: sparse.csr_array) -> sparse.csr_array:
    """The unknowns in terms of fewer, shape (unknowns, fewer), by the two rules."""
    count, starts, sizes = matrix.shape[1], matrix.indptr[:-1], np.diff(matrix.indptr)
    columns, entries = matrix.indices.astype(np.int64), matrix.data
    pairs = starts[sizes == 2]
    pairs = pairs[np.abs(entries[pairs]) == np.abs(entries[pairs + 1])]
    opposed = entries[pairs] == entries[pairs + 1]
    group, negated, zero = signed_components(count, columns[pairs], columns[pairs + 1], opposed)
    zero[group[columns[starts[sizes == 1]]]] = True
    kept = np.flatnonzero(~zero[group])
    places = kept, (np.cumsum(~zero) - 1)[group[kept]]
    shape = count, int(np.count_nonzero(~zero))
    return sparse.csr_array((np.where(negated[kept], -1, 1), places), shape)


def _by_elimination(matrix: sparse.csr_array, progress: Progress) -> sparse.csr_array:
    """Gauss-Jordan: `solved` holds each pivot in terms of the unknowns that are still free."""
    solved: dict[int, _Row] = {}
    users: defaultdict[int, set[int]] = defaultdict(set)
    columns, entries, offsets = (a.tolist() for a in (matrix.indices, matrix.data, matrix.indptr))
    for done, index in enumerate(np.argsort(np.diff(offsets), stable=True).tolist()):
        if done % 1000 == 999:
            progress(done / matrix.shape[0], "Eliminating the rest")
        row: _Row = {}
        for at in range(offsets[index], offsets[index + 1]):
            _add(row, entries[at], solved.get(columns[at], {columns[at]: Fraction(1)}))
        if not row:
            continue
        pivot = min(row, key=lambda column: len(users[column]))
        divisor = -row.pop(pivot)
        row = {column: entry / divisor for column, entry in row.items()}
        changed = {user for user in users.pop(pivot) if pivot in solved[user]}
        for user in changed:
            _add(solved[user], solved[user].pop(pivot), row)
        for column in row:
            users[column] |= changed | {pivot}
        solved[pivot] = row
    free = np.delete(np.arange(matrix.shape[1]), list(solved))
    pivots = np.array([pivot for pivot, row in solved.items() for _ in row], np.int64)
    sources = np.searchsorted(free, [column for row in solved.values() for column in row])
    values = [float(entry) for row in solved.values() for entry in row.values()]
    places = np.r_[free, pivots], np.r_[np.arange(len(free)), sources]
    shape = matrix.shape[1], len(free)
    return sparse.csr_array((np.r_[np.ones(len(free)), values], places), shape)


def _add(row: _Row, factor: Fraction | int, other: _Row) -> None:
    for column, entry in other.items():
        if total := row.get(column, 0) + factor * entry:
            row[column] = total
        else:
            del row[column]

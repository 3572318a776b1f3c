"""`reference.quantile_matched`, compiled: a counting sort in place of a full one."""

import numpy as np

from setfdr.stats.arrays import Floats, Ints
from setfdr.stats.calibrated.compiled import compiled
from setfdr.stats.calibrated.lanes import LANES
from setfdr.stats.strata import Strata

_CELLS, _LEAST_PER_STRATUM = 10_240, 512
_REACH = 5.0  # standard deviations on each side that a stratum's cells cover


def empty_lanes(n_genes: int) -> Floats:
    """A genes × LANES array whose rows each lie within one cache line."""
    buffer = np.empty((n_genes + 1) * LANES, dtype=np.float32)
    skip = (-buffer.ctypes.data % 64) // buffer.itemsize
    return buffer[skip : skip + n_genes * LANES].reshape(n_genes, LANES)


class QuantileMatcher:
    def __init__(self, u: Floats, strata: Strata) -> None:
        self._cells = max(_CELLS // len(strata), _LEAST_PER_STRATUM)
        self._first_cell = (strata.of_gene * self._cells).astype(np.uint32)
        self._ascending = np.concatenate([np.sort(u[genes]) for genes in strata.members])
        self._ascending = self._ascending.astype(np.float32)

    def fill(self, lanes: Floats, draws: Floats) -> None:
        """Column k of `lanes` becomes row k of `draws`, matched. Draws have mean 0 and sd 1."""
        _match(draws, self._first_cell, self._cells, self._ascending, lanes)


@compiled
def _match(draws: Floats, first_cell: Ints, cells: int, ascending: Floats, lanes: Floats) -> None:
    n_genes = len(ascending)
    cell_of = np.empty(n_genes, dtype=np.uint32)
    next_rank = np.empty(first_cell.max() + cells, dtype=np.uint32)
    cells_per_sd, middle = np.float32(cells / (2 * _REACH)), np.float32(cells / 2)
    lowest, highest = np.float32(0), np.float32(cells - 1)
    for lane in range(LANES):
        draw = draws[lane]
        for gene in range(n_genes):
            position = min(max(draw[gene] * cells_per_sd + middle, lowest), highest)
            cell_of[gene] = first_cell[gene] + np.uint32(np.int32(position))
        next_rank[:] = 0
        for gene in range(n_genes):
            next_rank[cell_of[gene]] += np.uint32(1)
        below = np.uint32(0)
        for cell in range(len(next_rank)):
            in_cell = next_rank[cell]
            next_rank[cell] = below
            below = np.uint32(below + in_cell)
        # Within a cell, whichever gene comes first ranks lower. So the lanes alternate their order.
        for step in range(n_genes):
            row = np.uint32(step if lane % 2 else n_genes - 1 - step)
            rank = next_rank[cell_of[row]]
            next_rank[cell_of[row]] = rank + np.uint32(1)
            lanes[row, lane] = ascending[rank]

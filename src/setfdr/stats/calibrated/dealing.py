"""Deal the observed values out to the genes, in the order that a null draw ranks them."""

import numpy as np

from setfdr.stats.arrays import Floats, Ints
from setfdr.stats.calibrated.compiled import compiled
from setfdr.stats.calibrated.lanes import LANES

_CELLS = 8192
_REACH = 6.0  # standard deviations on each side that the cells cover


def empty_hands(n_genes: int) -> Floats:
    """A genes × LANES array whose rows each lie within one cache line."""
    buffer = np.empty((n_genes + 1) * LANES, dtype=np.float32)
    skip = (-buffer.ctypes.data % 64) // buffer.itemsize
    return buffer[skip : skip + n_genes * LANES].reshape(n_genes, LANES)


@compiled
def deal(
    draws: Floats,
    weights: Floats,
    noise: Floats,
    noise_starts: Ints,
    ascending: Floats,
    hands: Floats,
) -> None:
    """Fill column k of `hands` with `ascending`, ordered as ``weight·draw + noise``.

    That mixture has mean 0 and variance 1. A counting sort ranks it; within one of its cells,
    earlier genes rank lower.
    """
    n_genes = len(ascending)
    cell_of = np.empty(n_genes, dtype=np.uint16)
    next_rank = np.empty(_CELLS, dtype=np.uint32)
    cells_per_sd, middle = np.float32(_CELLS / (2 * _REACH)), np.float32(_CELLS / 2)
    for lane in range(LANES):
        draw, weight = draws[lane], weights[lane]
        lane_noise = noise[noise_starts[lane] : noise_starts[lane] + n_genes]
        for gene in range(n_genes):
            position = (weight * draw[gene] + lane_noise[gene]) * cells_per_sd + middle
            cell_of[gene] = np.int32(min(max(position, np.float32(0)), np.float32(_CELLS - 1)))
        next_rank[:] = 0
        for gene in range(n_genes):
            next_rank[cell_of[gene]] += np.uint32(1)
        below = np.uint32(0)
        for cell in range(_CELLS):
            in_cell = next_rank[cell]
            next_rank[cell] = below
            below = np.uint32(below + in_cell)
        for gene in range(n_genes):
            rank = next_rank[cell_of[gene]]
            next_rank[cell_of[gene]] = rank + np.uint32(1)
            hands[gene, lane] = ascending[rank]

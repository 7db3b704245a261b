"""A network's value of many after-states in numpy alone. It is that of the kernels, to the bit."""

from functools import cache

import numpy as np

from tui2048.engine.arrays import Array

from .network import Network
from .weights import Tables

#: Boards at a time, so that the arrays between the steps stay in the cache.
_PIECE = 1024


def values(tables: Tables, boards: Array) -> Array:
    """From int16 weights, and squeezed above 0 as by `table_kernels.above_zero`."""
    sums = [_sums(tables, boards[at : at + _PIECE]) for at in range(0, len(boards) or 1, _PIECE)]
    scaled = np.float32(tables.scale) * np.concatenate(sums).astype(np.float32)
    return np.where(scaled < 1, 1 / (2 - scaled.clip(max=1)), scaled)


def _sums(tables: Tables, boards: Array) -> Array:
    network, total = tables.network, np.zeros(len(boards), np.int32)
    by_cell, images = boards.T.astype(np.intp, "C"), np.array(network.variant.size.symmetries).T
    views = {pattern.view for pattern in network.patterns}
    seen = {view: _seen(network, by_cell, view)[images] for view in views}
    for number, parts in enumerate(parts_of(network)):
        places = np.array(network.tables_of(number), np.uint32)[:, None]
        for cell, part in parts.items():
            places = places + part.take(seen[network.patterns[number].view][cell])
        total += tables.weights.take(places).sum(axis=0, dtype=np.int32)
    return total


@cache
def parts_of(network: Network) -> list[dict[int, Array]]:
    """For each cell of each pattern, what each of its codes adds to `Network.place`."""
    cells, found = np.eye(network.variant.size.cells, dtype=np.uint32), []
    for number, pattern in enumerate(network.patterns):
        codes = np.arange(network.codes_of(pattern), dtype=np.uint32)
        found.append(
            {at: network.place(number, np.outer(cells[at], codes)) for at in pattern.cells}
        )
    return found


def _seen(network: Network, codes: Array, view: str) -> Array:
    """As `table_kernels._seen`, with a row for each cell."""
    last_small = network.large - 1
    if view == "large":
        codes = np.maximum(codes, last_small) - last_small
    elif view == "small":
        codes = np.minimum(codes, network.large)
    elif view == "rank":
        ranks, in_use = np.zeros_like(codes), np.bitwise_or.reduce(1 << codes)
        in_use |= in_use << network.variant.merge_gap
        for code in range(network.large, int(codes.max(initial=0)) + 1):
            ranks += (codes >= code) * (in_use >> code & 1)
        codes = np.minimum(codes, last_small) + ranks
    capped: Array = np.minimum(codes, network.cap - 1)
    return capped

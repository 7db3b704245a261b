"""Looking inside a network: its value of any board, and its tables in their plain order."""

from functools import reduce

import numpy as np

from tui2048.engine.kernels.boards import load_board
from tui2048.engine.kernels.compiler import Array, kernel

from .. import memory
from .arrays import parts_of
from .network import Network, Pattern
from .table_kernels import locate, sum_weights
from .weights import Tables


def sum_lookups(tables: Tables, boards: Array) -> Array:
    values = np.empty(len(boards), np.float32)
    places = np.empty((1, tables.network.lookups), np.uint32)
    _sum_lookups(tables.network, tables.weights, boards, places, values)
    return values * np.float32(tables.scale)


@kernel
def _sum_lookups(
    network: Network, weights: Array, boards: Array, places: Array, values: Array
) -> None:
    for row in range(len(boards)):
        locate(network, load_board(boards, row, network.variant), places, 0)
        values[row] = sum_weights(network, weights, places, 0)


def places_by_codes(network: Network, pattern: Pattern) -> Array:
    """`Network.place` of every entry, with an axis for each cell."""
    parts = parts_of(network)[network.patterns.index(pattern)]
    places: Array = reduce(np.add.outer, parts.values())
    return places


def by_codes(tables: Tables) -> list[Array]:
    network, found = tables.network, []
    memory.require(2 * tables.weights.nbytes, "A copy of the weights")
    for number, pattern in enumerate(network.patterns):
        places, starts = places_by_codes(network, pattern), network.tables_of(number)
        own = [tables.weights[start:][places] for start in dict.fromkeys(starts)]
        found.append(own[0] if network.shared else np.stack(own))
    return found

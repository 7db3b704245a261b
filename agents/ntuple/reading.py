"""Looking inside a network: its value of any board, and its weights indexed by tile codes."""

from functools import reduce

import numpy as np

from tui2048.engine.kernels.boards import load_board
from tui2048.engine.kernels.compiler import Array, kernel

from ..machine import memory
from .network import Network, Pattern
from .weight_kernels import locate, squashed, sum_weights
from .weights import Evaluator


def values_of(evaluator: Evaluator, boards: Array) -> Array:
    """The network's value of each board of tile codes."""
    values, scale = np.empty(len(boards), np.float32), np.float32(evaluator.scale)
    places = np.empty((1, evaluator.network.lookups), np.uint32)
    _value_boards(evaluator.network, evaluator.weights, scale, boards, places, values)
    return values


@kernel
def _value_boards(
    network: Network, weights: Array, scale: np.float32, boards: Array, places: Array, values: Array
) -> None:
    for row in range(len(boards)):
        locate(network, load_board(boards, row, network.variant), places, 0)
        values[row] = squashed(network, scale * sum_weights(network, weights, places, 0))


def places_by_codes(network: Network, pattern: Pattern) -> Array:
    """Where each of a pattern's weights lies, as an array with an axis for each cell's code."""
    number, cells = (
        network.patterns.index(pattern),
        np.eye(network.variant.size.cells, dtype=np.uint32),
    )
    codes = np.arange(network.codes_of(pattern), dtype=np.uint32)
    by_cell = [network.place(number, np.outer(cells[cell], codes)) for cell in pattern.cells]
    places: Array = reduce(np.add.outer, by_cell)
    return places


def by_codes(evaluator: Evaluator) -> list[Array]:
    network, found = evaluator.network, []
    memory.require(2 * evaluator.weights.nbytes, "A copy of the weights")
    for stage in evaluator.weights.reshape(-1, network.stage_size):
        for number, pattern in enumerate(network.patterns):
            places, starts = places_by_codes(network, pattern), network.starts_of(number)
            tables = [stage[start:][places] for start in dict.fromkeys(starts)]
            found.append(tables[0] if network.shared else np.stack(tables))
    return found

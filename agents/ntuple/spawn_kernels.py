"""The value of an after-state under before-state values: the mean over its spawns.

A spawn changes one cell, so only the look-ups through that cell are read again, each a fixed step
from the place that it had while the cell was empty.
"""

from typing import Any

import numpy as np
from numba.extending import overload

from tui2048.engine.kernels.boards import count_bits, empty_cells, is_lost, lowest_bit, place_tile
from tui2048.engine.kernels.compiler import STEP_OPTIONS, Array, Vector
from tui2048.engine.rules import CELLS, LARGE_SPAWN_CHANCE

from .network import SYMMETRIES, Network, image


def mean_over_spawns(
    network: Network, weights: Array, places: Array, row: int, after: Vector, total: np.float32
) -> np.float32:
    """V(after), from the `total` of the weights in its row. After-state values are that total."""
    raise NotImplementedError("only kernels call this")


def spawn_steps(network: Network) -> tuple[Array, Array]:
    """Rows of (look-up, the small spawn's step, the large one's), and each cell's first row."""
    rows, starts = [], [0]
    for cell in range(CELLS):
        for number, pattern in enumerate(network.patterns):
            for symmetry in range(SYMMETRIES):
                lit = np.array([image(each, symmetry) == cell for each in range(CELLS)], np.int64)
                if pattern.view != "large" and lit[list(pattern.cells)].any():
                    steps = (network.index(pattern, code * lit) for code in (1, 2))
                    rows.append((number * SYMMETRIES + symmetry, *steps))
        starts.append(len(rows))
    return np.array(rows, np.uint32).reshape(-1, 3), np.array(starts, np.uint32)


@overload(mean_over_spawns, jit_options=STEP_OPTIONS, strict=False)  # type: ignore[untyped-decorator]
def _for_network(network: Any, weights: Any, places: Any, row: Any, after: Any, total: Any) -> Any:
    """Chosen at compile time, so that after-state networks pay nothing for it."""
    if not network.value.values_before:
        return lambda network, weights, places, row, after, total: total
    steps, starts = spawn_steps(network.value)

    def mean(
        network: Network, weights: Array, places: Array, row: int, after: Vector, total: np.float32
    ) -> np.float32:
        empty = empty_cells(after)
        choices, sum_of_values = count_bits(empty), np.float64(0)
        while empty:
            cell = lowest_bit(empty)
            empty &= empty - 1
            without = small = large = np.float32(0)
            for touch in range(starts[cell], starts[cell + 1]):
                place = places[row, steps[touch, 0]]
                without += np.float32(weights[place])
                small += np.float32(weights[place + steps[touch, 1]])
                large += np.float32(weights[place + steps[touch, 2]])
            # A finished game is worth 0, whatever the tables say.
            if choices > 1 or not is_lost(network.variant, place_tile(after, cell, 1)):
                sum_of_values += (1 - LARGE_SPAWN_CHANCE) * (total - without + small)
            if choices > 1 or not is_lost(network.variant, place_tile(after, cell, 2)):
                sum_of_values += LARGE_SPAWN_CHANCE * (total - without + large)
        return np.float32(sum_of_values / choices)

    return mean

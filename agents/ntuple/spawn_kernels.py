"""The value of an after-state under before-state values: the mean over its spawns.

A spawn changes one cell, so only the look-ups through that cell are read again, each a fixed step
from the place that it had while the cell was empty. Cells that the symmetries carry into each
other have the same steps, so each such *orbit* gets straight-line code of its own.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numba import types

from tui2048.engine.kernels.boards import count_bits, empty_cells, is_lost, lowest_bit, place_tile
from tui2048.engine.kernels.compiler import Array, Vector, chooses_body_of, static, step
from tui2048.engine.kernels.simd import F32, U8, Memory, Value, intrinsic, total

from .effects import EffectNetwork, mean_by_effects
from .network import Network
from .weight_kernels import sum_weights

#: The weights in a cache line. A shorter step from one weight to another needs no prefetch.
_LINE = 16


@dataclass(frozen=True)
class Orbit:
    """A cell and its images. The orbits of a board are numbered by their first cells."""

    number: int

    def of(self, network: Network) -> list[int]:
        """The orbit's cells in rising order; none if the board has fewer orbits."""
        images = zip(*network.variant.size.symmetries, strict=True)
        orbits = sorted({tuple(sorted(set(cell_images))) for cell_images in images})
        return list(orbits[self.number]) if self.number < len(orbits) else []


static(Orbit)
#: The first three are named as they lie on 4x4. A 3x5 board has the most orbits: six.
CORNERS, EDGES, CENTRE, FOURTH, FIFTH, SIXTH = map(Orbit, range(6))


@intrinsic(types.int64)
def _within(network: Network, orbit: Orbit, cells: Value) -> Value:
    """The part of a bit mask of cells that lies in an orbit."""
    return cells & sum(1 << cell for cell in orbit.of(network))


def _touched(
    network: Network, orbit: Orbit, weights: Memory, places: Memory, row: Value, cell: Value
) -> Iterator[tuple[int, Memory, int, int]]:
    """For each look-up through a cell: its pattern, its weight's address, and the offsets for the
    two spawns.
    """
    if not (cells := orbit.of(network)) or not (steps := network.spawn_steps(cells[0])):
        return
    by_cell = [
        network.spawn_steps(cell) if cell in cells else steps
        for cell in range(network.variant.size.cells)
    ]
    table = [lookup for rows in by_cell for *_, lookup in rows]
    lookups = Memory.constant(row.builder, f"lookups_{orbit.number}", U8, table) + cell * len(steps)
    for touch, (pattern, small, large, _) in enumerate(steps):
        yield pattern, weights + (places + row * network.lookups)[lookups[touch]], small, large


@intrinsic(types.UniTuple(types.float32, 2))
def _changes(
    network: Network, orbit: Orbit, weights: Memory, places: Memory, row: Value, cell: Value
) -> tuple[Value, Value]:
    """What the small and the large spawn in a cell add to the sum of a row's weights."""
    zero = Value(row.builder, F32(0))
    without, small, large = [zero], [zero], [zero]
    for _, weight, to_small, to_large in _touched(network, orbit, weights, places, row, cell):
        for terms, offset in ((without, 0), (small, to_small), (large, to_large)):
            terms.append(weight[offset].to(F32))
    return total(small) - total(without), total(large) - total(without)


@intrinsic()
def _prefetch_cell(
    network: Network, orbit: Orbit, weights: Memory, places: Memory, row: Value, cell: Value
) -> None:
    for pattern, weight, *steps in _touched(network, orbit, weights, places, row, cell):
        for offset in steps:
            if network.patterns[pattern].is_long and offset >= _LINE:
                weight.prefetch(offset)


@step
def _sum_over_orbit(
    network: Network,
    orbit: Orbit,
    weights: Array,
    places: Array,
    row: int,
    after: Vector,
    unspawned: np.float32,
    counts_all: bool,
) -> np.float64:
    """The expected value of a spawn, summed over the orbit's empty cells.

    Unless it `counts_all`, a spawn that ends the game is worth 0, whatever the weights say.
    """
    sum_of_values = np.float64(0)
    left = _within(network, orbit, empty_cells(after, network.variant))
    while left:
        cell = lowest_bit(left)
        left &= left - 1
        small, large = _changes(network, orbit, weights, places, row, cell)
        if counts_all or not is_lost(network.variant, place_tile(after, cell, 1)):
            sum_of_values += (1 - network.variant.large_spawn) * (unspawned + small)
        if counts_all or not is_lost(network.variant, place_tile(after, cell, 2)):
            sum_of_values += network.variant.large_spawn * (unspawned + large)
    return sum_of_values


@step
def _prefetch_orbit(
    network: Network, orbit: Orbit, weights: Array, places: Array, row: int, after: Vector
) -> None:
    left = _within(network, orbit, empty_cells(after, network.variant))
    while left:
        _prefetch_cell(network, orbit, weights, places, row, lowest_bit(left))
        left &= left - 1


@step
def _mean(
    network: Network,
    weights: Array,
    places: Array,
    row: int,
    after: Vector,
    unspawned: np.float32,
    value_lost: bool,
) -> np.float32:
    empty = count_bits(empty_cells(after, network.variant))
    counts_all = value_lost or empty > 1  # Only a spawn in the last empty cell can end a game.
    summed = _sum_over_orbit(network, CORNERS, weights, places, row, after, unspawned, counts_all)
    summed += _sum_over_orbit(network, EDGES, weights, places, row, after, unspawned, counts_all)
    summed += _sum_over_orbit(network, CENTRE, weights, places, row, after, unspawned, counts_all)
    summed += _sum_over_orbit(network, FOURTH, weights, places, row, after, unspawned, counts_all)
    summed += _sum_over_orbit(network, FIFTH, weights, places, row, after, unspawned, counts_all)
    summed += _sum_over_orbit(network, SIXTH, weights, places, row, after, unspawned, counts_all)
    return np.float32(summed / empty)


def mean_over_spawns(
    network: Network, weights: Array, places: Array, row: int, after: Vector, unspawned: np.float32
) -> np.float32:
    """V(after) for choosing a move, from the sum of the weights in its row.

    An after-state value is just that sum.
    """
    return _mean(network, weights, places, row, after, unspawned, network.value_lost)


def expected_value(
    network: Network, weights: Array, places: Array, row: int, after: Vector
) -> np.float32:
    """The mean of V over the spawns, as a target to learn from: a lost game is always worth 0."""
    unspawned = sum_weights(network, weights, places, row)
    return _mean(network, weights, places, row, after, unspawned, False)


def prefetch_spawns(
    network: Network, weights: Array, places: Array, row: int, after: Vector
) -> None:
    """Start fetching what `mean_over_spawns` will read."""
    _prefetch_orbit(network, CORNERS, weights, places, row, after)
    _prefetch_orbit(network, EDGES, weights, places, row, after)
    _prefetch_orbit(network, CENTRE, weights, places, row, after)
    _prefetch_orbit(network, FOURTH, weights, places, row, after)
    _prefetch_orbit(network, FIFTH, weights, places, row, after)
    _prefetch_orbit(network, SIXTH, weights, places, row, after)


# The bodies are chosen at compile time, so that after-state networks pay nothing for them.


@chooses_body_of(mean_over_spawns)
def _mean_for(network: Any, weights: Any, places: Any, row: Any, after: Any, unspawned: Any) -> Any:
    if isinstance(network.value, EffectNetwork):
        return mean_by_effects
    if network.value.values_before:
        return mean_over_spawns
    return lambda network, weights, places, row, after, unspawned: unspawned


@chooses_body_of(expected_value)
def _expected_for(network: Any, weights: Any, places: Any, row: Any, after: Any) -> Any:
    if network.value.values_before:
        return expected_value
    return lambda network, weights, places, row, after: sum_weights(network, weights, places, row)


@chooses_body_of(prefetch_spawns)
def _prefetch_for(network: Any, weights: Any, places: Any, row: Any, after: Any) -> Any:
    if network.value.values_before and not isinstance(network.value, EffectNetwork):
        return prefetch_spawns
    return lambda network, weights, places, row, after: None

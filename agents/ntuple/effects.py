"""A layout for training before-state values, which keeps the effect of spawns beside each weight.

A move's worth is the mean of V over all its spawns, and reading those boards' weights is most of
the work. But a spawn changes a look-up only if it falls in one of the pattern's empty cells, and
the look-up's index says which those are. So each weight's *effect* can be worked out in advance:

    effect = the sum, over the pattern's empty cells, of (mean weight after a spawn there − weight)
    mean of V over the spawns = sum of the weights + sum of their effects / empty cells

That makes choosing a move about as cheap as with after-state values. In return, a change of one
weight must be passed on to the few effects that count it. Files hold the weights alone.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from itertools import islice
from typing import Any, ClassVar

import numpy as np
from numba import types

from tui2048.engine.kernels.boards import count_bits, empty_cells, lowest_bit
from tui2048.engine.kernels.compiler import Array, Vector, chooses_body_of, step
from tui2048.engine.kernels.simd import F32, U8, U32, Memory, Value, intrinsic, total

from .network import Network
from .weight_kernels import row_places, sum_at

#: Stands for an effect that has not been worked out yet.
UNKNOWN = np.nan
#: Effects are worked out afresh for one board in this many. Otherwise errors would pile up in them,
#: from rounding and from threads that overwrite each other's changes.
_REFRESH_MOVES = 64


@dataclass(frozen=True)
class EffectNetwork(Network):
    """A network in whose array each weight is followed by its effect."""

    spacing: ClassVar[int] = 2

    @classmethod
    def of(cls, network: Network) -> "EffectNetwork":
        return cls(*(getattr(network, field.name) for field in fields(network)))

    @cached_property
    def steps(self) -> Array:
        """By code, cell and look-up: how far that code, in place of an empty cell, moves the
        look-up's place. It is 0 for a look-up that doesn't see the cell.
        """
        steps = np.zeros((3, self.variant.size.cells, self.lookups), np.uint32)
        for cell in range(self.variant.size.cells):
            for _, small, large, lookup in self.spawn_steps(cell):
                steps[1:, cell, lookup] = small, large
        return steps

    @cached_property
    def lookup_counts(self) -> Array:
        """For each cell, how many look-ups see it."""
        return np.array([np.count_nonzero(steps) for steps in self.steps[1]], np.uint32)

    @cached_property
    def lookups_through(self) -> Array:
        """For each cell, the numbers of all look-ups, starting with those that see it."""
        return np.argsort(self.steps[1] == 0, kind="stable").astype(np.uint32)

    @cached_property
    def spawn_odds(self) -> Array:
        """The chance that a spawn has the code 0, 1 or 2."""
        return np.array([0, 1 - self.variant.large_spawn, self.variant.large_spawn], np.float32)


@intrinsic(types.float32)
def _sum_effects(network: Network, weights: Memory, places: Memory, row: Value) -> Value:
    return sum_at(weights + 1, row_places(network, places, row))


@intrinsic(types.int64)
def _cells_showing(network: Network, board: Value, code: Value) -> Value:
    """A bit for each cell in which the patterns see a code."""
    is_shown = board.min(network.cap - 1).equals(code.to(board.element))
    return is_shown.bits() & (1 << network.variant.size.cells) - 1


@intrinsic()
def _lower_own_effects(
    network: Network, weights: Memory, places: Memory, row: Value, board: Value, change: Value
) -> None:
    """A weight counts against its own effect, once for each of its pattern's empty cells."""
    is_empty, symmetries = board.equals(0).to(U8), network.variant.size.symmetries
    found = row_places(network, places, row)
    for pattern in network.patterns:
        by_cell = [is_empty.shuffle([turn[cell] for turn in symmetries]) for cell in pattern.cells]
        amounts = total(by_cell).to(U32).to(F32) * (0.0 if pattern.view == "large" else change)
        for turn, place in enumerate(islice(found, len(symmetries))):
            (weights + 1)[place] -= amounts[turn]


@step
def _work_out_effects(
    network: EffectNetwork, weights: Array, places: Array, row: int, board: Vector
) -> None:
    """Compute the effects of a board's look-ups afresh from the weights."""
    for lookup in range(network.lookups):
        place, effect = places[row, lookup], np.float32(0)
        left = empty_cells(board, network.variant)
        while left:
            cell = lowest_bit(left)
            left &= left - 1
            for code in (1, 2):
                spawned = weights[place + network.steps[code, cell, lookup]]
                effect += network.spawn_odds[code] * (spawned - weights[place])
        weights[place + 1] = effect


@step
def _pass_on_change(
    network: EffectNetwork,
    weights: Array,
    places: Array,
    row: int,
    board: Vector,
    change: np.float32,
) -> None:
    """After each of a board's weights has changed, change the effects that count it.

    Those are its own, and that of each weight from which one spawn leads to it.
    """
    _lower_own_effects(network, weights, places, row, board, change)
    for code in range(1, 3):
        amount, left = network.spawn_odds[code] * change, _cells_showing(network, board, code)
        while left:
            cell = np.uint64(lowest_bit(left))
            left &= left - 1
            for number in range(network.lookup_counts[cell]):
                lookup = network.lookups_through[cell, number]
                emptied = places[row, lookup] - network.steps[code, cell, lookup]
                weights[emptied + np.uint64(1)] += amount


def mean_by_effects(
    network: EffectNetwork,
    weights: Array,
    places: Array,
    row: int,
    after: Vector,
    unspawned: np.float32,
) -> np.float32:
    """The mean of V over an after-state's spawns, from the sum of the weights in its row."""
    effects = _sum_effects(network, weights, places, row)
    if np.isnan(effects):
        _work_out_effects(network, weights, places, row, after)
        effects = _sum_effects(network, weights, places, row)
    empty = np.float32(count_bits(empty_cells(after, network.variant)))
    return np.float32(unspawned + effects / empty)


def update_effects(
    network: Any,
    weights: Array,
    places: Array,
    row: int,
    board: Vector,
    change: np.float32,
    move: int,
) -> None:
    """Keep the effects true, after the weights for the board at a move of a game have changed.

    For a network that keeps no effects it compiles to nothing.
    """
    _pass_on_change(network, weights, places, row, board, change)
    if move % _REFRESH_MOVES == 0:
        _work_out_effects(network, weights, places, row, board)


@chooses_body_of(update_effects)
def _update_for(
    network: Any, weights: Any, places: Any, row: Any, board: Any, change: Any, move: Any
) -> Any:
    if isinstance(network.value, EffectNetwork):
        return update_effects
    return lambda network, weights, places, row, board, change, move: None

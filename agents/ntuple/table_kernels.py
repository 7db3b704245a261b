"""Finding, summing and changing the weights that a board selects.

`locate` writes a row of *places*, one index for each look-up, and everything else works from
rows. The work waits on memory, so while one row is read the entries of a later one are
prefetched, turn and turn about. A burst of prefetches would stall with nothing else to do.
"""

import operator
from collections.abc import Iterator
from functools import cache

from numba import types

from tui2048.engine.kernels.compiler import static
from tui2048.engine.kernels.simd import F32, U8, U16, U32, Memory, Value, intrinsic, pack, total

from .network import SYMMETRIES, Network, image

static(Network)


@intrinsic()
def locate(network: Network, board: Value, places: Memory, row: Value) -> None:
    """Store the place of every look-up. A pattern's 8 symmetries are the 8 lanes of a vector."""
    seen = cache(lambda view: _seen(network, board, view).to(U32))
    for number, pattern in enumerate(network.patterns):
        index = network.index(pattern, seen(pattern.view), _images)
        places[row * network.lookups + number * SYMMETRIES] = index + network.offsets[number]


def _images(codes: Value, cell: int) -> Value:
    return codes.shuffle([image(cell, symmetry) for symmetry in range(SYMMETRIES)])


def _seen(network: Network, board: Value, view: str) -> Value:
    """The board's codes as a view shows them."""
    last_small = network.large - 1
    if view == "large":
        board = board.max(last_small) - last_small
    elif view == "rank":
        board = board.min(last_small) + _ranks(network, board)
    return board.min(network.cap - 1)


def _ranks(network: Network, board: Value) -> Value:
    """For each large tile, how many large codes up to its own are in use; 0 for the others."""
    codes = board.to(U32)
    bit = codes.like(1) << codes
    in_use = bit.fold(operator.or_)[0]
    # Where neighbouring codes merge, a gap of one is kept so that no false merge is seen.
    in_use |= in_use << network.variant.merge_gap
    counted = ((bit + bit - 1) & in_use) >> network.large
    if network.variant.top_code - network.large < U16.width:
        counted = counted.to(U16)
    return counted.popcount().to(U8)


def _row(network: Network, places: Memory, row: Value) -> Iterator[Value]:
    start = places + row * network.lookups
    return (start[lookup] for lookup in range(network.lookups))


def _prefetches(network: Network, table: Memory, places: Memory, row: Value) -> Iterator[None]:
    """Each step starts fetching one of a row's entries, unless its table stays in the cache."""
    start = places + row * network.lookups
    for lookup in range(network.lookups):
        if network.patterns[lookup // SYMMETRIES].is_long:
            table.prefetch(start[lookup])
        yield


@intrinsic()
def prefetch(network: Network, table: Memory, places: Memory, row: Value) -> None:
    list(_prefetches(network, table, places, row))


def _sum(weights: Memory, places: Iterator[Value]) -> Value:
    """Scalar loads are faster here than gathers. Four running sums keep the adder busy."""
    sums: dict[int, Value] = {}
    for lookup, place in enumerate(places):
        weight = weights[place]
        weight = weight if weights.element == F32 else weight.to(U32, signed=True)
        sums[lookup % 4] = sums[lookup % 4] + weight if lookup >= 4 else weight
    return total(list(sums.values())).to(F32)


@intrinsic(types.float32)
def sum_weights(network: Network, weights: Memory, places: Memory, row: Value) -> Value:
    """The sum of a row's weights, float32 or int16."""
    return _sum(weights, _row(network, places, row))


@intrinsic(types.float32)
def sum_and_prefetch(
    network: Network, weights: Memory, places: Memory, row: Value, later_row: Value
) -> Value:
    """`sum_weights`, while the weights of a later row start on their way."""
    later = _prefetches(network, weights, places, later_row)
    return _sum(
        weights, (place for _, place in zip(later, _row(network, places, row), strict=True))
    )


@intrinsic()
def copy_row(network: Network, source: Memory, row: Value, target: Memory, to_row: Value) -> None:
    for start in range(0, network.lookups, SYMMETRIES):
        places = source.vector(row * network.lookups + start, SYMMETRIES)
        target[to_row * network.lookups + start] = places


@intrinsic()
def add_to_weights(
    network: Network, weights: Memory, places: Memory, row: Value, change: Value
) -> None:
    for place in _row(network, places, row):
        weights[place] += change


@intrinsic()
def add_coherently(
    network: Network,
    weights: Memory,
    sums: Memory,
    places: Memory,
    row: Value,
    change: Value,
) -> None:
    """Temporal coherence: scale each weight's change by |sum of errors| / sum of |errors|.

    The two sums of a weight are float32s that share one 64-bit element of `sums`.
    """
    increment = pack([change, change.abs()])
    for place in _row(network, places, row):
        both = sums[place].view(F32, 2)
        # The tiny term gives a weight that has seen no error the full rate, without a branch.
        padded = both.abs() + 1e-20
        weights[place] += change * (padded[0] / padded[1])
        sums[place] = both + increment

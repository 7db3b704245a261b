"""Finding, summing and changing the weights that a board selects.

`locate` writes a row of *places*, one index for each look-up, and everything else works from
rows. The work waits on memory, so while one row is read the entries of a later one are
prefetched, turn and turn about.
"""

import operator
from collections.abc import Iterator
from functools import cache, partial
from itertools import islice

import numpy as np
from numba import types

from tui2048.engine.kernels.compiler import Array, static, step
from tui2048.engine.kernels.simd import (
    F32,
    U8,
    U16,
    U32,
    U64,
    Memory,
    Value,
    intrinsic,
    pack,
    total,
)

from .network import Network, Pattern
from .twins import PairedNetwork

static(Network)
#: How many of a row's look-ups are prefetched as soon as they are located. The processor can't
#: fetch more at once.
EARLY = 32
#: The slope in the middle of the S of `squashed`. Stored models depend on it.
SQUASH_SLOPE = 3.5


@intrinsic()
def locate(network: Network, board: Value, places: Memory, row: Value) -> None:
    """Store the place of every look-up for a board.

    A pattern's symmetries are worked out together, in one vector.
    """
    seen = cache(lambda view: _seen(network, board, view))
    passed = [(board > code - 1).any().to(U32) * network.stage_size for code in network.stages]
    for number, pattern in enumerate(network.patterns):
        codes, first = seen(pattern.view), row * network.lookups + number * network.symmetries
        if isinstance(network, PairedNetwork) and (twin := network.twins.get(number)):
            index = _index(network, twin.common, codes) * network.stride(twin)
            index += _byte_images(network, codes + codes, twin.own_cell, 0xFF)
        else:
            index = _index(network, pattern, codes)
        places[first] = sum(passed, start=index + network.starts_of(number)) * network.spacing


def _index(network: Network, pattern: Pattern, codes: Value) -> Value:
    """`Network.index` for all of a pattern's symmetries.

    It uses byte shuffles where it can, as they are the cheapest.
    """
    if not pattern.is_long:
        return network.index(pattern, codes, partial(_byte_images, network, mask=0xFF))
    # If the cap is a power of two, the digits are bits. These are the places in the index of the
    # first cell's bits.
    cap = network.codes_of(pattern)
    targets = [bit * len(pattern.cells) for bit in range(cap.bit_length() - 1)]
    if cap != 1 << len(targets) or len({at % 8 for at in targets}) < len(targets):
        return network.index(
            pattern, codes.to(U32), lambda wide, cell: wide.shuffle(_images(network, cell))
        )
    # Each bit has a place of its own within a byte, so one byte can be copied and then masked.
    folded = total([(codes >> bit & 1) << at % 8 for bit, at in enumerate(targets)])
    mask = sum(1 << at for at in targets)
    cells = enumerate(network.inner_first(pattern))
    return total([_byte_images(network, folded, cell, mask) << place for place, cell in cells])


def _images(network: Network, cell: int) -> list[int]:
    return [symmetry[cell] for symmetry in network.variant.size.symmetries]


def _byte_images(network: Network, codes: Value, cell: int, mask: int) -> Value:
    """A 32-bit element for each symmetry of a cell, filled with copies of that cell's byte, and
    then masked.
    """
    images, none = _images(network, cell), codes.slots
    slots = [at if mask >> 8 * byte & 0xFF else none for at in images for byte in range(4)]
    return codes.shuffle(slots).view(U32, len(images)) & mask


def _seen(network: Network, board: Value, view: str) -> Value:
    """The board's codes as a view shows them."""
    last_small = network.large - 1
    if view == "large":
        board = board.max(last_small) - last_small
    elif view == "small":
        board = board.min(network.large)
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


def row_places(network: Network, places: Memory, row: Value) -> Iterator[Value]:
    """The places in a row, one by one. They are read in twos, since loads limit the speed."""
    start = places + row * network.lookups
    for lookup in range(0, network.lookups, 2):
        both = start.vector(lookup, 2).view(U64)
        yield both & 0xFFFFFFFF
        yield both >> 32


def is_small(network: Network) -> bool:
    """Whether a whole row of its look-ups can be fetched at once."""
    return network.lookups <= EARLY


def _needs_fetching(network: Network, number: int, weights: Memory) -> bool:
    """Whether a pattern's weights are worth a prefetch.

    A short pattern's stay in the cache, and a 16-bit twin's mostly come with the other twin's.
    """
    twin = network.twins.get(number) if isinstance(network, PairedNetwork) else None
    rides_along = twin is not None and twin.elder != number and weights.element == U16
    return network.patterns[number].is_long and not rides_along


def _prefetches(
    network: Network, weights: Memory, places: Memory, row: Value, skip: int = 0
) -> Iterator[None]:
    """A generator that emits one prefetch of a row at each step, so that they can be mixed with
    other work.
    """
    for lookup, place in enumerate(row_places(network, places, row)):
        if lookup >= skip and _needs_fetching(network, lookup // network.symmetries, weights):
            weights.prefetch(place, nearest=is_small(network))
        yield


@intrinsic()
def prefetch(network: Network, weights: Memory, places: Memory, row: Value) -> None:
    list(_prefetches(network, weights, places, row))


@intrinsic()
def prefetch_early(network: Network, weights: Memory, places: Memory, row: Value) -> None:
    """Prefetch the first `EARLY` entries of a row. `sum_and_prefetch` does the rest."""
    list(islice(_prefetches(network, weights, places, row), EARLY))


def sum_at(weights: Memory, places: Iterator[Value]) -> Value:
    """The sum of the weights at some places.

    Scalar loads are faster here than gathers, and four running sums keep the adder busy.
    """
    sums: dict[int, Value] = {}
    for lookup, place in enumerate(places):
        weight = weights[place]
        weight = weight if weights.element == F32 else weight.to(U32, signed=True)
        sums[lookup % 4] = sums[lookup % 4] + weight if lookup >= 4 else weight
    return total(list(sums.values())).to(F32)


@intrinsic(types.float32)
def sum_weights(network: Network, weights: Memory, places: Memory, row: Value) -> Value:
    """The sum of a row's weights, float32 or int16."""
    return sum_at(weights, row_places(network, places, row))


@intrinsic(types.float32)
def sum_and_prefetch(
    network: Network, weights: Memory, places: Memory, row: Value, later_row: Value
) -> Value:
    """`sum_weights` of one row, while prefetching the rest of a later row."""
    later = _prefetches(network, weights, places, later_row, EARLY)
    return sum_at(
        weights, (place for _, place in zip(later, row_places(network, places, row), strict=True))
    )


@intrinsic(types.float32)
def squashed(network: Network, weight_sum: Value) -> Value:
    """The value that a sum of weights stands for. Unless the network squashes, that is the sum.

    A squashing network bends it along an S, from 0 to the ceiling. The S is flat where boards are
    safe, so the large errors made on dangerous boards hardly disturb the values of safe ones.
    """
    if not network.squash:
        return weight_sum
    half = (network.ceiling or 0) / 2
    x = weight_sum * (SQUASH_SLOPE / half)
    return (x / (x * x + 1).sqrt() + 1) * half


@step
def value_of(network: Network, weights: Array, places: Array, row: int) -> np.float32:
    """The value of a row of float32 weights."""
    return np.float32(squashed(network, sum_weights(network, weights, places, row)))


@intrinsic(types.float32)
def above_zero(value: Value) -> Value:
    """Squeeze values below 1 into (0, 1), in order.

    A network may give a live board a negative value, and a lost game, worth 0, would look better.
    """
    return (value < 1).select(value.like(1) / (value.like(2) - value), value)


@intrinsic()
def copy_row(network: Network, source: Memory, row: Value, target: Memory, to_row: Value) -> None:
    for start in range(0, network.lookups, network.symmetries):
        places = source.vector(row * network.lookups + start, network.symmetries)
        target[to_row * network.lookups + start] = places


@intrinsic()
def add_to_weights(
    network: Network, weights: Memory, places: Memory, row: Value, change: Value
) -> None:
    for place in row_places(network, places, row):
        weights[place] += change


@intrinsic()
def add_coherently(
    network: Network,
    weights: Memory,
    sums: Memory,
    places: Memory,
    row: Value,
    change: Value,
    later_places: Memory,
    later_row: Value,
) -> None:
    """Temporal coherence: scale each weight's change by |sum of errors| / sum of |errors|.

    The two sums of a weight are float32s that share one 64-bit element of `sums`. Those of the
    row to be changed next are prefetched.
    """
    increment = pack([change, change.abs()])
    later = _prefetches(network, sums, later_places, later_row)
    for _, place in zip(later, row_places(network, places, row), strict=True):
        both = sums[place].view(F32, 2)
        # The tiny term gives a weight that has seen no error the full rate, without a branch.
        padded = both.abs() + 1e-20
        weights[place] += change * (padded[0] / padded[1])
        sums[place] = both + increment


@step
def nudge(
    network: Network,
    weights: Array,
    sums: Array,
    coherent: bool,
    places: Array,
    row: int,
    change: np.float32,
    later_places: Array,
    later_row: int,
) -> None:
    """Change each of a row's weights. The later row is the one to be changed next."""
    if coherent:
        add_coherently(network, weights, sums, places, row, change, later_places, later_row)
    else:
        add_to_weights(network, weights, places, row, change)

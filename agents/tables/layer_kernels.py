"""One layer of a solve: listing its after-states from the two before, and valuing them.

Keys are signed here only because numba turns mixed signs into floats. They sort as unsigned.
"""

import numpy as np
from numba import types

from tui2048.engine.kernels.compiler import Array, Struct, cache_aligned, kernel, step
from tui2048.engine.kernels.simd import U64, Memory, Value, intrinsic
from tui2048.engine.rules.chance import GAMMA

from .layout import ILLEGAL, Layout
from .slide_kernels import BATCH, GROUP, list_spawns, slide_group, sum_over_tiles

#: The entry for a key is prefetched this many keys before it is needed.
LEAD = 24
#: A probe stays within one page of this many entries, so that each thread can fill pages of its
#: own.
PAGE = 1 << 11
_WON = -1

SCRATCH = cache_aligned(
    ("boards", np.int64, (BATCH,)),
    ("after", np.int64, (4 * BATCH,)),
    ("keys", np.int64, (4 * BATCH + LEAD,)),
    ("best", np.float64, (BATCH,)),
    ("places", np.uint32, (4 * BATCH + LEAD,)),
    ("sources", np.uint32, (4 * BATCH,)),
    ("owners", np.uint32, (BATCH,)),
    ("empties", np.uint32, (BATCH,)),
)
#: An entry of an index, a hash table of one layer's values. An empty one is all zeros.
ENTRY = np.dtype([("key", np.int64), ("value", np.float64)])


@intrinsic(types.uint64)
def home(key: Value, length: Value) -> Value:
    """A key's place in a hash table of any length below 2³²."""
    return ((key ^ key >> 29) * GAMMA >> 32) * length >> 32


@intrinsic()
def prefetch_at(table: Memory, place: Value) -> None:
    table.prefetch(place)


@intrinsic(types.uint64)
def next_place(place: Value) -> Value:
    return place & ~(PAGE - 1) | place + 1 & PAGE - 1


@intrinsic(types.uint64)
def unsigned(number: Value) -> Value:
    """A number as unsigned. As an index, that spares numba's check for a negative one."""
    return number.to(U64)


@step
def play_batch(
    layout: Layout, parents: Array, first: int, code: int, goal: int, scratch: Struct
) -> tuple[int, int, int]:
    """Spawn `code` on parents from `first` on, and make each move, until the batch is full.

    Gives the parent to go on from, the number of boards, and that of the allowed moves. Each of
    those has its key in `keys`, and its board's number in `sources`.
    """
    done, boards, moves = first, 0, 0
    while done < len(parents) and boards <= BATCH - 16:
        key, before = parents[unsigned(done)], boards
        boards = list_spawns(
            layout, key, code, done - first, scratch.boards, scratch.owners, boards
        )
        scratch.empties[unsigned(done - first)] = boards - before
        done += 1
    for at in range(0, boards, GROUP):
        slide_group(layout, scratch.boards, at, goal, scratch.after)
    for direction in range(4):
        for board in range(boards):
            key = scratch.keys[unsigned(moves)] = scratch.after[unsigned(direction * BATCH + board)]
            scratch.sources[unsigned(moves)] = board
            moves += key != ILLEGAL
    return done, boards, moves


@step
def find_homes(table: Array, scratch: Struct, count: int) -> None:
    for at in range(count + LEAD):
        scratch.places[at] = home(scratch.keys[at], len(table))


@kernel
def list_children(
    layout: Layout,
    parents: Array,
    code: int,
    goal: int,
    seen: Array,
    scratches: Array,
    found: Array,
) -> tuple[int, int]:
    """Store the after-states that follow a spawn of `code`, until `found` may be full.

    `seen` keeps the last key at each place, and so stops most repeats without a branch. It needs
    no clearing, as no key is in two layers. Gives how many parents were done, and keys stored.
    """
    scratch, done, count = scratches[0], 0, 0
    while done < len(parents) and count + 4 * BATCH <= len(found):
        done, _, moves = play_batch(layout, parents, done, code, goal, scratch)
        find_homes(seen, scratch, moves)
        for at in range(moves):
            prefetch_at(seen, scratch.places[unsigned(at + LEAD)])
            key, place = scratch.keys[at], scratch.places[at]
            found[unsigned(count)] = key
            count += (seen[place] != key) & (key != _WON)
            seen[place] = key
    return done, count


@kernel
def keep_between(keys: Array, low: int, span: int, kept: Array) -> int:
    """Copy the keys from `low` to `low + span`, unsigned. `kept` needs one place to spare."""
    count = 0
    for key in keys:
        kept[unsigned(count)] = key
        count += unsigned(key - low) <= unsigned(span)
    return count


@kernel
def drop_repeats(keys: Array) -> int:
    """Close up sorted keys, and give how many differ."""
    count, last = 0, ILLEGAL
    for key in keys:
        keys[unsigned(count)] = key
        count += key != last
        last = key
    return count


@kernel
def fill_index(
    keys: Array, values: Array, index: Array, start: int, end: int, scratches: Array
) -> bool:
    """Fill the pages of an index from `start` to `end`. False if one of them overflows."""
    scratch = scratches[0]
    for place in range(start, end):
        index[unsigned(place)].key, index[unsigned(place)].value = ILLEGAL, 0
    for first in range(0, len(keys), 4 * BATCH):
        count = 0
        for at in range(first, min(first + 4 * BATCH, len(keys))):
            slot = home(keys[unsigned(at)], len(index))
            scratch.places[unsigned(count)], scratch.keys[unsigned(count)] = slot, at
            count += unsigned(np.int64(slot) - start) < unsigned(end - start)
        for position in range(count):
            prefetch_at(index, scratch.places[unsigned(position + LEAD)])
            slot, source = unsigned(scratch.places[position]), unsigned(scratch.keys[position])
            while index[slot].key != ILLEGAL:
                slot = next_place(slot)
                if slot == scratch.places[position]:
                    return False
            index[slot].key, index[slot].value = keys[source], values[source]
    return True


@step
def look_up(index: Array, place: int, key: int) -> float:
    """1 for a win, and 0 for a key that the index lacks."""
    slot = unsigned(place)
    for _ in range(PAGE):
        if index[slot].key == key:
            return float(index[slot].value)
        if index[slot].key == ILLEGAL:
            break
        slot = next_place(slot)
    return 1.0 if key == _WON else 0.0


@kernel
def add_values(
    layout: Layout,
    parents: Array,
    code: int,
    chance: float,
    goal: int,
    index: Array,
    merits: Array,
    scratches: Array,
    values: Array,
) -> None:
    """Add to each parent's value the share of one spawn: the mean over its cells of the best move.

    For the score, a value counts the points that built the board as well as those to come.
    `merits` gives them for each tile, and so no slide need add up its rewards.
    """
    scratch, done = scratches[0], 0
    while done < len(parents):
        first = done
        done, boards, moves = play_batch(layout, parents, first, code, goal, scratch)
        find_homes(index, scratch, moves)
        for board in range(boards):
            # A lost game keeps what it has scored.
            scratch.best[board] = (
                sum_over_tiles(layout, scratch.boards[board], merits) if len(merits) else 0
            )
        for at in range(moves):
            prefetch_at(index, scratch.places[unsigned(at + LEAD)])
            value, board = look_up(index, scratch.places[at], scratch.keys[at]), scratch.sources[at]
            scratch.best[board] = max(scratch.best[board], value)
        unearned = merits[code] if len(merits) else 0
        for board in range(boards):
            owner = scratch.owners[board]
            share = chance / scratch.empties[owner]
            values[unsigned(first + owner)] += share * (scratch.best[board] - unearned)


@kernel
def add_merits(layout: Layout, keys: Array, merits: Array, values: Array, sums: Array) -> None:
    for at in range(len(keys)):
        sums[at] = max(0.0, values[at] + sum_over_tiles(layout, keys[at], merits))


@kernel
def best_children(
    layout: Layout,
    parents: Array,
    code: int,
    goal: int,
    index: Array,
    scratches: Array,
    chosen: Array,
    owners: Array,
    shares: Array,
) -> int:
    """For each spawn of `code`: the best move's key, the parent, and the cell's chance.

    The key is ILLEGAL where no move has any value. Gives how many spawns there were.
    """
    scratch, done, count = scratches[0], 0, 0
    while done < len(parents):
        first = done
        done, boards, moves = play_batch(layout, parents, first, code, goal, scratch)
        find_homes(index, scratch, moves)
        for board in range(boards):
            scratch.best[board], chosen[count + board] = 0, ILLEGAL
            owners[count + board] = first + scratch.owners[board]
            shares[count + board] = 1 / scratch.empties[scratch.owners[board]]
        for at in range(moves):
            prefetch_at(index, scratch.places[at + LEAD])
            value, source = (
                look_up(index, scratch.places[at], scratch.keys[at]),
                scratch.sources[at],
            )
            if value > scratch.best[source]:
                scratch.best[source], chosen[count + source] = value, scratch.keys[at]
        count += boards
    return count

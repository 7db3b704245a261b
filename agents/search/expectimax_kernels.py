"""Expectimax over after-states.

    value(after, 0)     = the network's value, kept above 0
    value(after, depth) = mean over spawns of max over moves of worth(move, depth - 1)
    worth(move, depth)  = reward + discount × value(its after-state, depth), or 0 if that value is 0

So a worth of 0 means certain death within the horizon, and no reward can outweigh surviving.
A value depends on nothing but the board and the depth, which makes the transposition table exact
and the result the same on any number of threads.

The recursion is an explicit stack of frames, because numba can't cache a recursive function.
"""

import numpy as np
from numba import types

from tui2048.engine.kernels.boards import (
    count_bits,
    draw,
    empty_cells,
    is_lost,
    load_board,
    lowest_bit,
    place_tile,
    slide_all,
    spawn,
    store_board,
    width,
)
from tui2048.engine.kernels.compiler import Array, Struct, Vector, cache_aligned, kernel, step
from tui2048.engine.kernels.simd import U64, Memory, Value, intrinsic
from tui2048.engine.playthrough import OPENING_SPAWNS
from tui2048.engine.rules.variant import LARGE_SPAWN_CHANCE, Variant

from ..base import MAX_DEPTH
from ..ntuple.network import Network
from .focus_kernels import make_cautious, narrow
from .leaf_kernels import most_rows, value_leaves
from .transposition_kernels import memo_key, prefetch_transpositions, recall, remember

#: With this much depth left or more, the large spawn is searched one move less deep, where it is
#: as rare as this. Searches of depth 3 or less are therefore exact.
SHALLOWER_FROM = 3
RARE = 0.25
#: The value of a frame's `visited` until its children have been narrowed to those worth searching.
UNSIFTED = -1


def frame_type(variant: Variant) -> np.dtype[np.void]:
    """The type of one frame of the search's stack, which is a chance node.

    Spawn s and move m have row 4s + m. Even spawns are the small tile.
    """
    rows = most_rows(variant)
    return cache_aligned(
        ("after", np.uint8, (rows, width(variant))),
        ("rewards", np.float32, (rows,)),
        ("values", np.float32, (rows,)),  # 0 for an illegal move
        ("keys", np.uint64, (rows,)),
        ("children", np.uint16, (rows + 4,)),  # the rows of the legal moves
        ("count", np.int64),  # how many children there are
        ("spawns", np.int64),
        ("depth", np.int64),
        ("visited", np.int64),  # how many of them have been searched
        ("row", np.int64),  # the row of the child that is being searched
    )


def job_type(variant: Variant) -> np.dtype[np.void]:
    """A board to search, or a game to play, and what comes of it."""
    return np.dtype(
        [
            ("board", np.uint8, (width(variant),)),
            ("worths", np.float32, (4,)),  # -1 for an illegal move
            ("move", np.int64),  # the one chosen, or -1
            ("barred", np.int64),  # a bit for each move that may not be chosen
            ("asked_depth", np.int64),  # 0 leaves it to the coach's plan
            ("depth", np.int64),
            ("turn", np.float64),
            # play ends once `made` reaches this; with 0 the board is only searched
            ("goal", np.int64),
            ("seed", np.int64),
            ("score", np.int64),
            ("moves", np.int64),
            ("tile", np.float64),  # the goal tile
            ("made", np.int64),  # `Board.times_made` for that tile
            ("merges", np.int64, (32,)),  # `Variant.merges_into` for that tile
        ],
        align=True,
    )


@step
def search(
    network: Network,
    weights: Array,
    scale: np.float32,
    transpositions: Array,
    frames: Array,
    leaves: Struct,
    turn: float,
    stop: Array,
    focus: Struct = None,
) -> bool:
    """Value the children of `frames[0]`. False if stopped first.

    Threads that share a search start `turn` of the way round each list of children, and find
    in the transposition table what the others have finished. With a `focus`, see `focus_kernels`.
    """
    level = 0
    while True:
        frame = frames[level]
        if frame.depth == 1 or frame.visited == UNSIFTED:
            value_leaves(network, weights, scale, leaves, frame)
            if focus is not None and frame.visited == UNSIFTED:
                is_last = frame.depth == 1
                if not is_last:
                    narrow(focus, frame, network.variant.large_spawn <= RARE)
                make_cautious(focus, frame)
                if not is_last:
                    key_children(network.variant, transpositions, frame, focus.safe)
                    continue
        elif frame.visited < frame.count:
            if is_set(stop):
                return False
            child = frame.visited + int(turn * frame.count)
            row = frame.row = frame.children[child - frame.count if child >= frame.count else child]
            frame.visited += 1
            frame.values[row] = recall(transpositions, frame.keys[row])
            if frame.values[row] < 0:
                level += 1
                expand(network, frame, row, frames[level])
                if focus is not None and focus.breadth < np.inf:
                    frames[level].visited = UNSIFTED
                else:
                    key_children(network.variant, transpositions, frames[level])
            continue
        if level == 0:
            return True
        level -= 1
        parent = frames[level]
        parent.values[parent.row] = value = expectation(network, frame)
        remember(transpositions, parent.keys[parent.row], value)


@step
def child_depth(frame: Struct, row: int, large_spawn: float = LARGE_SPAWN_CHANCE) -> int:
    is_rare = (row >> 2 & 1) if large_spawn <= RARE else 0
    return int(frame.depth - 1 - (is_rare if frame.depth >= SHALLOWER_FROM else 0))


@step
def expand(network: Network, parent: Struct, row: int, frame: Struct) -> None:
    """List every spawn on one of the parent's after-states, and every move after each."""
    after = load_board(parent.after, row, network.variant)
    frame.depth = child_depth(parent, row, network.variant.large_spawn)
    empty = empty_cells(after, network.variant)
    count = spawns = 0
    while empty:
        cell = lowest_bit(empty)
        empty &= empty - 1
        for code in (1, 2):
            board = place_tile(after, cell, code)
            legal = slide_all(network.variant, board, frame.after, frame.rewards, 4 * spawns)
            count += list_moves(frame.children, count, frame.values, 4 * spawns, legal)
            spawns += 1
    frame.count, frame.spawns, frame.visited = count, spawns, 0


@step
def key_children(variant: Variant, transpositions: Array, frame: Struct, safe: int = 0) -> None:
    """Store each child's key for the transposition table.

    Under a focus, the key also depends on its `safe` value.
    """
    if frame.depth > 1:
        for child in range(frame.count):
            row = frame.children[child]
            kind = child_depth(frame, row, variant.large_spawn) + MAX_DEPTH * safe
            frame.keys[row] = memo_key(load_board(frame.after, row, variant), kind)
            prefetch_transpositions(transpositions, frame.keys[row])


@step
def expectation(network: Network, frame: Struct) -> np.float32:
    """The mean over the spawns of the best move's worth."""
    small = large = np.float32(0)
    for row in range(0, 4 * frame.spawns, 8):
        small += best_worth(network, frame.rewards, frame.values, row)
        large += best_worth(network, frame.rewards, frame.values, row + 4)
    mean = (1 - network.variant.large_spawn) * small + network.variant.large_spawn * large
    return np.float32(mean / (frame.spawns // 2))


@step
def open_root(network: Network, transpositions: Array, job: Struct, root: Struct) -> int:
    """Set up the root frame, whose one spawn is the job's board.

    Gives a bit mask of the allowed moves.
    """
    legal: int = slide_all(
        network.variant, load_board(job.board, 0, network.variant), root.after, root.rewards, 0
    )
    legal &= ~int(job.barred)
    root.count = list_moves(root.children, 0, root.values, 0, legal)
    root.depth, root.visited = job.depth, 0
    key_children(network.variant, transpositions, root)
    return legal


@step
def risk(variant: Variant, after: Vector) -> float:
    """The chance that the spawn on an after-state ends the game."""
    cell = lowest_bit(empty_cells(after, variant))
    small_loses = is_lost(variant, place_tile(after, cell, 1))
    large_loses = is_lost(variant, place_tile(after, cell, 2))
    if small_loses and large_loses:
        return 1.0
    return float(small_loses * (1 - variant.large_spawn) + large_loses * variant.large_spawn)


@step
def doomed(network: Network, after: Vector) -> bool:
    """Whether every spawn ends the game. Searches deeper than 1 see this by themselves."""
    return bool(risk(network.variant, after) == 1)


@kernel
def run(
    network: Network,
    weights: Array,
    scale: np.float32,
    transpositions: Array,
    frames: Array,
    leaves: Array,
    jobs: Array,
    stop: Array,
) -> bool:
    """Search a job's board, and play on until the goal or the end of its game.

    Hints and whole games share this one kernel so that it is compiled only once.
    """
    job, root = jobs[0], frames[0]
    while not is_set(stop):
        legal = open_root(network, transpositions, job, root)
        if not search(network, weights, scale, transpositions, frames, leaves[0], job.turn, stop):
            break
        close_root(network, job, root, legal)
        job.move = safest_best(network.variant, job, root, legal)
        if not play(network, job, root, job.move):
            return True
    return False


@step
def close_root(network: Network, job: Struct, root: Struct, legal: int) -> None:
    """Copy each move's worth from the root frame into the job."""
    if job.depth == 1:
        for child in range(root.count):
            if doomed(network, load_board(root.after, root.children[child], network.variant)):
                root.values[root.children[child]] = 0
    store_worths(network, root.rewards, root.values, legal, job.worths)


@step
def play(network: Network, job: Struct, root: Struct, move: int) -> bool:
    """Make a move in the job's game, unless that has ended."""
    if move < 0 or job.made >= job.goal:
        return False
    job.score += np.int64(root.rewards[move])
    after, bits = (
        load_board(root.after, move, network.variant),
        draw(job.seed, OPENING_SPAWNS + job.moves),
    )
    store_board(job.board, 0, spawn(after, bits, network.variant))
    job.moves += 1
    if root.rewards[move] >= job.tile:
        job.made = 0
        for code in job.board:
            job.made += job.merges[code]
    return True


@step
def safest_best(variant: Variant, job: Struct, root: Struct, moves: int) -> int:
    """The best of the moves in a bit mask, as `best_of` chooses it; or -1 if there are none."""
    highest, equals = np.float32(-1), 0
    for move in range(4):
        highest = max(highest, job.worths[move] if moves >> move & 1 else highest)
    for move in range(4):
        equals |= (job.worths[move] == highest) << move & moves
    if count_bits(equals) == 1:
        return int(lowest_bit(equals))
    best, least = -1, np.inf
    for move in range(4):
        move_risk = (
            risk(variant, load_board(root.after, move, variant)) if equals >> move & 1 else np.inf
        )
        if move_risk < least:
            best, least = move, move_risk
    return best


@step
def best_move(worths: Array) -> int:
    """The first move of the highest worth, or -1 if none is legal."""
    best, highest = -1, np.float32(-1)
    for move in range(4):
        best = move if worths[move] > highest else best
        highest = max(highest, worths[move])
    return best


def _worths(network: Network, rewards: Memory, values: Memory, row: Value | int) -> Value:
    value = values.vector(row, 4)
    reward = 1 if network.counts_moves else rewards.vector(row, 4)
    return (value > 0).select(value * network.discount + reward, 0)


@intrinsic(types.float32)
def best_worth(network: Network, rewards: Memory, values: Memory, row: Value) -> Value:
    return _worths(network, rewards, values, row).fold(Value.max)[0]


@intrinsic()
def store_worths(
    network: Network, rewards: Memory, values: Memory, legal: Value, worths: Memory
) -> None:
    is_legal = (legal.repeat(4) & [1, 2, 4, 8]).differs(0)
    worths[0] = is_legal.select(_worths(network, rewards, values, 0), -1)


@intrinsic(types.int64)
def list_moves(children: Memory, at: Value, values: Memory, row: Value, legal: Value) -> Value:
    """Append the rows of the legal moves to a list, without a branch. Gives how many."""
    packed = [
        int.from_bytes(b"".join(bytes([m, 0]) for m in range(4) if mask >> m & 1), "little")
        for mask in range(16)
    ]
    moves = Memory.constant(legal.builder, "legal_moves", U64, packed)[legal]
    children[at] = moves + row * 0x0001000100010001
    values[row] = values.vector(row, 4).like(0)
    return legal.popcount()


@intrinsic(types.boolean)
def is_set(flag: Memory) -> Value:
    return flag.shared(0).differs(0)

"""The coach's move: by a table where one knows the board, and else by as much search as it needs.

Most moves are plain at depth 2. The search goes deeper only while its two best moves are close
and the board is in danger, and it follows only the moves that the network finds near the best.
Each decision rests on the board alone, so the result repeats exactly.
"""

import numpy as np

from tui2048.engine.kernels.boards import count_bits, empty_cells, load_board
from tui2048.engine.kernels.compiler import Array, Struct, kernel, step

from ..base import MAX_DEPTH
from ..ntuple.network import Network
from ..search.expectimax_kernels import (
    best_move,
    close_root,
    danger,
    is_set,
    key_children,
    open_root,
    play,
    search,
)
from ..tables.held_kernels import cells_above, find_placement, held_chance
from ..tables.lookup import TIE
from .handover import EDGES, HANDOVER_CODE, SNAKE_CODE
from .ladder import HOPELESS

PLAN = np.dtype(
    [
        ("chances", np.float64, (4,)),
        ("first", np.int64),  # depth
        ("last", np.int64),
        ("winning", np.int64),  # the code of the goal tile
        ("hands_over", np.int64),  # whether play ends once the board is the other network's
        ("breadth", np.float64),  # infinite where every move is followed
        # The `ladder.Rung` after each depth.
        ("close", np.float64, (MAX_DEPTH + 1,)),
        ("calm", np.float64, (MAX_DEPTH + 1,)),
    ],
    align=True,
)


@kernel
def judge(
    network: Network,
    weights: Array,
    scale: np.float32,
    memo: Array,
    frames: Array,
    leaves: Array,
    jobs: Array,
    plans: Array,
    stop: Array,
) -> bool:
    """The search of one board. A first hint waits for this to compile, and not for all of `run`."""
    job, plan, root = jobs[0], plans[0], frames[0]
    job.depth = plan.first
    legal = open_root(network, memo, job, root)
    while not is_set(stop) and search(
        network, weights, scale, memo, frames, leaves[0], job.turn, stop, plan.breadth
    ):
        close_root(network, job, root, legal)
        if job.depth >= plan.last or not deepen(network, memo, job, plan, root):
            return True
    return False


@kernel
def run(
    network: Network,
    weights: Array,
    scale: np.float32,
    memo: Array,
    frames: Array,
    leaves: Array,
    jobs: Array,
    plans: Array,
    placements: Array,
    index: Array,
    stop: Array,
) -> bool:
    """Play a job's game, by the tables and by the search of `judge`."""
    job, plan, root = jobs[0], plans[0], frames[0]
    was_late = is_late(network, job)
    while not is_set(stop):
        job.depth = plan.first
        legal = open_root(network, memo, job, root)
        wanted = tied_in_table(network, placements, index, job, plan, root, legal)
        if wanted and count_bits(wanted) == 1:
            move = count_bits(wanted - 1)
        else:
            keep_moves(root, wanted)
            while True:
                if not search(
                    network, weights, scale, memo, frames, leaves[0], job.turn, stop, plan.breadth
                ):
                    return False
                close_root(network, job, root, wanted)
                if job.depth >= plan.last or not deepen(network, memo, job, plan, root):
                    break
            move = winning_or_best(network, job, plan, root)
        if not play(network, job, root, move):
            return True
        if plan.hands_over and is_late(network, job) != was_late:
            return True
    return False


@step
def is_late(network: Network, job: Struct) -> bool:
    """As `handover.is_late`."""
    board = load_board(job.board, 0, network.variant)
    large, is_snake = cells_above(board, SNAKE_CODE - 1), False
    for edge in EDGES:
        is_snake |= large & edge == edge
    return bool(cells_above(board, HANDOVER_CODE - 1) != 0 and not is_snake)


@step
def tied_in_table(
    network: Network,
    placements: Array,
    index: Array,
    job: Struct,
    plan: Struct,
    root: Struct,
    legal: int,
) -> int:
    """A bit for each of a table's best moves; or where none knows the board, each legal one."""
    board = load_board(job.board, 0, network.variant)
    found = find_placement(network.variant, placements, board)
    if found < 0:
        return legal
    highest, tied = 0.0, 0
    for move in range(4):
        plan.chances[move] = 0
        if legal >> move & 1:
            plan.chances[move] = held_chance(
                network.variant, placements[found], index, board, root.after, move
            )
        highest = max(highest, plan.chances[move])
    for move in range(4):
        tied |= (plan.chances[move] >= highest * (1 - TIE)) << move
    return tied if highest > 0 else legal


@step
def winning_or_best(network: Network, job: Struct, plan: Struct, root: Struct) -> int:
    """As `SelectiveAgent.analyse` chooses."""
    move, highest = best_move(job.worths), np.float32(0)
    if not cells_above(load_board(job.board, 0, network.variant), plan.winning - 1):
        for each in range(4):
            after = load_board(root.after, each, network.variant)
            if job.worths[each] > highest and cells_above(after, plan.winning - 1):
                move, highest = each, job.worths[each]
    return move


@step
def keep_moves(root: Struct, wanted: int) -> None:
    root.count = root.visited = 0
    for move in range(4):
        root.children[root.count] = move
        root.count += wanted >> move & 1


@step
def deepen(network: Network, memo: Array, job: Struct, plan: Struct, root: Struct) -> bool:
    """Whether to search deeper. If so, the root is made ready with the moves that may be best."""
    best = best_move(job.worths)
    if best < 0:
        return False
    at_stake = danger(network, job.worths[best])
    room = count_bits(empty_cells(load_board(root.after, best, network.variant), network.variant))
    close, rivals, hopeful = plan.close[job.depth] * at_stake, 0, 0
    for move in range(4):
        if job.worths[move] >= 0:
            gap = job.worths[best] - job.worths[move]
            rivals += gap < close
            hopeful |= (gap < HOPELESS * close) << move
    if rivals < 2 or at_stake < plan.calm[job.depth] * room:
        return False
    job.depth += 1
    root.depth = job.depth
    keep_moves(root, hopeful)
    key_children(network.variant, memo, root)
    return True

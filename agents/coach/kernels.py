"""The coach's move: by a table where one knows the board, and else by as much search as it needs.

Most moves are plain at depth 2. The search goes deeper only while its two best moves are close
and the board is in danger, and it follows only the moves that the network finds near the best.
Each decision rests on the board alone, so the result repeats exactly.
"""

import numpy as np

from tui2048.engine.kernels.boards import count_bits, empty_cells, load_board, lowest_bit, top_code
from tui2048.engine.kernels.compiler import Array, Struct, Vector, kernel, step
from tui2048.engine.rules.size import LONGEST_SIDE

from ..base import MAX_DEPTH
from ..ntuple.network import Network
from ..ntuple.weight_kernels import locate, squashed, sum_weights
from ..search import focus_kernels
from ..search.expectimax_kernels import (
    best_move,
    close_root,
    is_set,
    key_children,
    open_root,
    play,
    safest_best,
    search,
)
from ..search.focus_kernels import danger, uncautious
from ..tables.holes import FEWEST_LOCKS, GOAL_CODE
from ..tables.tablebase_kernels import cells_above, probe
from ..td.drill_kernels import is_snake
from .plan import HOPELESS, LATE_CODE, SNAKE_CODE
from .stages import STAGE, STAGES

#: A value of `solved_moves`. It means that play has paused, so that Python can solve a board that
#: the tables lack.
WAITING = -1

#: The settings of a search as its kernel reads them: those of an `Effort`, and a few more.
PLAN = np.dtype(
    [
        ("first_depths", np.int64, (LONGEST_SIDE**2 + 1,)),
        ("ladder", np.float64, (MAX_DEPTH, 2)),
        ("rungs", np.int64),
        *focus_kernels.FIELDS,
        # whether danger is measured from the value of the stage's tidy board
        ("by_stage", np.int64),
        ("tidy_boards", np.uint8, (STAGES, 16)),
        ("winning", np.int64),  # the code of the goal tile
        ("hands_over", np.int64),  # whether play ends when the other network should take the board
        # whether play pauses for the solve of a small endgame that the tables lack
        ("fills_holes", np.int64),
        # `WAITING`, and afterwards a bit for each move that the solve allows
        ("solved_moves", np.int64),
        ("chances", np.float64, (4,)),  # scratch for the tables
    ],
    align=True,
)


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
    plans: Array,
    placements: Array,
    index: Array,
) -> bool:
    """Decide on a job's board, and play on if the job is a game. False if stopped first."""
    job, plan, root, variant = jobs[0], plans[0], frames[0], network.variant
    was_late = is_late(network, job)
    while not is_set(stop):
        board = load_board(job.board, 0, variant)
        job.depth = job.asked_depth or plan.first_depths[count_bits(empty_cells(board, variant))]
        legal = open_root(network, transpositions, job, root)
        moves = probe(variant, placements, index, board, root.after, legal, plan.chances)
        if not moves and legal and plan.fills_holes and may_be_in_hole(board):
            if not plan.solved_moves:
                plan.solved_moves = WAITING
                return True
            moves, plan.solved_moves = plan.solved_moves & legal, 0
        moves = moves or legal
        # In a game, only the move matters, so a single candidate needs no search.
        if job.goal and count_bits(moves) == 1:
            job.move = lowest_bit(moves)
        elif not decide(
            network, weights, scale, transpositions, frames, leaves[0], job, plan, stop, moves
        ):
            break
        if not play(network, job, root, job.move):
            return True
        if plan.hands_over and is_late(network, job) != was_late:
            return True
    return False


@step
def decide(
    network: Network,
    weights: Array,
    scale: np.float32,
    transpositions: Array,
    frames: Array,
    leaves: Struct,
    job: Struct,
    plan: Struct,
    stop: Array,
    moves: int,
) -> bool:
    """Search the moves in a bit mask, and store the best in the job. False if stopped first."""
    root, hopeful = frames[0], moves
    rung = plan.rungs if job.asked_depth else 0
    if plan.by_stage:
        plan.safe = tidy_value(network, weights, scale, leaves, job, plan)
    while True:
        keep_moves(network, transpositions, root, hopeful, job.depth, plan)
        if not search(
            network, weights, scale, transpositions, frames, leaves, job.turn, stop, plan
        ):
            return False
        for child in range(root.count if plan.caution else 0):
            root.values[root.children[child]] = uncautious(plan, root.values[root.children[child]])
        close_root(network, job, root, moves)
        hopeful = in_doubt(network, job, root, plan, rung) if rung < plan.rungs else 0
        if not hopeful:
            break
        rung, job.depth = rung + 1, job.depth + 1
    job.move = safest_best(network.variant, job, root, winning(network, job, root, plan) or moves)
    return True


@step
def tidy_value(
    network: Network, weights: Array, scale: np.float32, leaves: Struct, job: Struct, plan: Struct
) -> int:
    """The network's value of `plan.tidy_board`, for the stage of the job's board."""
    total = 0
    for code in job.board:
        total += 1 << code if code else 0
    stage = min(total // STAGE, STAGES - 1)
    locate(network, load_board(plan.tidy_boards, stage, network.variant), leaves.places, 0)
    return max(1, int(squashed(network, scale * sum_weights(network, weights, leaves.places, 0))))


@step
def keep_moves(
    network: Network, transpositions: Array, root: Struct, moves: int, depth: int, plan: Struct
) -> None:
    """Prepare the root for a deeper search of some of its moves.

    The others keep the values that they have.
    """
    root.count, root.visited, root.depth = 0, 0, depth
    for move in range(4):
        root.children[root.count] = move
        root.count += moves >> move & 1
    key_children(network.variant, transpositions, root, plan.safe if plan.breadth < np.inf else 0)


@step
def in_doubt(network: Network, job: Struct, root: Struct, plan: Struct, rung: int) -> int:
    """A bit mask of the moves that may yet be best; or 0 if the search need go no deeper."""
    best = best_move(job.worths)
    if best < 0:
        return 0
    at_stake = danger(plan, job.worths[best])
    room = count_bits(empty_cells(load_board(root.after, best, network.variant), network.variant))
    close, calm = plan.ladder[rung, 0] * at_stake, plan.ladder[rung, 1] * room
    rivals = hopeful = 0
    for move in range(4):
        if job.worths[move] >= 0:
            gap = job.worths[best] - job.worths[move]
            rivals += gap < close
            hopeful |= (gap < HOPELESS * close) << move
    return hopeful if rivals >= 2 and at_stake >= calm else 0


@step
def winning(network: Network, job: Struct, root: Struct, plan: Struct) -> int:
    """A bit mask of the moves that make the goal tile for the first time, and survive.

    A network is in no hurry to merge, but a person wants the win while it is there.
    """
    moves = 0
    if top_code(load_board(job.board, 0, network.variant)) < plan.winning:
        for move in range(4):
            wins = top_code(load_board(root.after, move, network.variant)) >= plan.winning
            moves |= (wins and job.worths[move] > 0) << move
    return moves


@step
def may_be_in_hole(board: Vector) -> bool:
    """Whether a board has enough large tiles for `holes.analyse` to solve it."""
    return bool(count_bits(cells_above(board, GOAL_CODE - 1)) >= FEWEST_LOCKS)


@step
def is_late(network: Network, job: Struct) -> bool:
    """The same as `plan.is_late`, for the job's board."""
    board = load_board(job.board, 0, network.variant)
    return bool(top_code(board) >= LATE_CODE and not is_snake(cells_above(board, SNAKE_CODE - 1)))

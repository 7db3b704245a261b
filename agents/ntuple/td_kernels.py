"""After-state TD(λ) on several games in lockstep.

Each game lives in a *lane*. A lane queues the look-ups of its next move and yields to the other
lanes, which prefetch them as they read their own. The weights have arrived when its turn comes.
"""

import math

import numpy as np

from tui2048.engine.game import OPENING_SPAWNS
from tui2048.engine.kernels.boards import (
    draw,
    load_board,
    lowest_bit,
    opening,
    slide_all,
    spawn,
    store_board,
    top_code,
)
from tui2048.engine.kernels.compiler import Array, Record, cache_aligned, kernel, step
from tui2048.engine.kernels.simd import pick, take_ticket

from .network import Network
from .table_kernels import (
    add_coherently,
    add_to_weights,
    copy_row,
    locate,
    prefetch,
    sum_and_prefetch,
    sum_weights,
)

#: Games in lockstep on a thread. More would push each other's weights out of the cache.
LANES = 3
#: The queue holds a row for each move of each lane. Rows are prefetched LEAD rows ahead.
QUEUE = 16
LEAD = 4
#: How many recent moves a lane remembers: a power of two above the longest λ-return.
TRAIL = 16
#: Every so many moves a lane notes its board, to restart from, in a ring of WAYPOINTS boards.
WAYPOINT_MOVES = 8
WAYPOINTS = 1 << 14
#: A stretch of play shorter than this has nothing left to teach by a restart.
SHORTEST_RESTART = 20

#: Over about how many moves the usual size of an error is averaged.
ERROR_MEMORY = 10_000

RULE = np.dtype(
    [
        ("rate", np.float32),  # for each weight
        ("lam", np.float32),
        ("thinning", np.float32),
        ("horizon", np.int64),  # errors in a λ-return
        ("trail_mask", np.int64),  # only as much of the trail is used as the horizon needs
        ("coherent", np.int64),
        ("restarts", np.int64),
        ("rewind", np.int64),
        ("first_seed", np.int64),
        ("games", np.int64),  # to start in all, by all threads together
    ],
    align=True,
)

OUTCOME = np.dtype([("score", np.int64), ("top_code", np.int64)])


def queue_type(network: Network) -> np.dtype[np.void]:
    """The queue of rows that a thread's lanes share."""
    rows = ("places", np.uint32, (QUEUE, network.lookups))
    return np.dtype([rows, ("head", np.int64)], align=True)


def lane_type(network: Network) -> np.dtype[np.void]:
    return cache_aligned(
        ("trail", np.uint32, (TRAIL, network.lookups)),  # the places of recent after-states
        ("after", np.uint8, (4, 16)),
        ("board", np.uint8, (1, 16)),
        ("rewards", np.float32, (4,)),
        ("errors", np.float32, (TRAIL,)),
        ("due_rows", np.int64, (TRAIL,)),  # of the trail, to be updated
        ("due_changes", np.float32, (TRAIL,)),
        ("due", np.int64),
        ("usual_error", np.float32),  # a running mean of its size
        ("legal", np.int64),
        ("first_row", np.int64),  # in the queue, of the legal moves' rows
        ("playing", np.int64),
        ("seed", np.int64),
        ("draws", np.int64),
        ("score", np.int64),
        ("moves", np.int64),  # since the start or the last restart
        ("restarts", np.int64),
        ("waypoints", np.uint8, (WAYPOINTS, 16)),
    )


@kernel
def train(
    network: Network,
    weights: Array,
    sums: Array,
    rules: Array,
    started: Array,
    queues: Array,
    lanes: Array,
    outcomes: Array,
    budget: int,
) -> tuple[int, int]:
    """Play and learn for about `budget` moves. Gives the moves made and the outcomes stored."""
    rule, queue = rules[0], queues[0]
    moves = finished = 0
    busy = True
    while busy and moves < budget and finished + len(lanes) <= len(outcomes):
        busy = False
        for lane in lanes:
            update(network, weights, sums, rule, lane)
            if lane.playing:
                busy = True
                move, target = choose(network, weights, rule, queue, lane)
                learn(network, weights, sums, rule, lane, target)
                if lane.legal:
                    play(lane, move)
                    moves += 1
                else:
                    finished += report(lane, outcomes[finished])
                    restart(rule, lane)
            if lane.playing or start_game(rule, started, lane):
                look_ahead(network, queue, lane)
                busy = True
    return moves, finished


@step
def look_ahead(network: Network, queue: Record, lane: Record) -> None:
    """Slide all four ways, and queue the places of each legal after-state."""
    board = load_board(lane.board, 0)
    left = lane.legal = slide_all(network.variant, board, lane.after, lane.rewards, 0)
    row = lane.first_row = queue.head
    while left:
        locate(network, load_board(lane.after, lowest_bit(left)), queue.places, row % QUEUE)
        left &= left - 1
        row += 1
    queue.head = row


@step
def choose(
    network: Network, weights: Array, rule: Record, queue: Record, lane: Record
) -> tuple[int, np.float32]:
    """The move with the highest r + V(after), and that sum, which is 0 when the game is lost."""
    best, best_row, highest = 0, 0, np.float32(-np.inf)
    left, row = lane.legal, lane.first_row
    while left:
        move = lowest_bit(left)
        reward = np.float32(1) if network.counts_moves else lane.rewards[move]
        value = sum_and_prefetch(network, weights, queue.places, row % QUEUE, (row + LEAD) % QUEUE)
        worth = reward + np.float32(network.discount) * value
        better = worth > highest
        best, best_row = pick(better, move, best), pick(better, row, best_row)
        highest = max(highest, worth)
        left &= left - 1
        row += 1
    copy_row(network, queue.places, best_row % QUEUE, lane.trail, lane.moves & rule.trail_mask)
    return best, highest if lane.legal else np.float32(0)


@step
def learn(
    network: Network, weights: Array, sums: Array, rule: Record, lane: Record, target: np.float32
) -> None:
    """Note the TD error of the last after-state, and list those whose λ-return is complete.

    An after-state waits for `horizon` errors and is then updated once, by their sum weighted by
    powers of λ. With a horizon of 1 this is TD(0): V(after) moves towards the next r + V(after).
    """
    if lane.moves == 0:
        return
    last = (lane.moves - 1) & rule.trail_mask
    lane.errors[last] = target - sum_weights(network, weights, lane.trail, last)
    error = np.float32(0)
    for age in range(min(rule.horizon, lane.moves)):
        row = (last - age) & rule.trail_mask
        error = lane.errors[row] + rule.lam * np.float32(network.discount) * error
        if age == rule.horizon - 1 or not lane.legal:
            change = rule.rate * (thinned(rule, lane, error) if rule.thinning else error)
            if change != 0:
                lane.due_rows[lane.due], lane.due_changes[lane.due] = row, change
                lane.due += 1
                if rule.coherent:
                    prefetch(network, sums, lane.trail, row)


@step
def thinned(rule: Record, lane: Record, error: np.float32) -> np.float32:
    """Round a small error at random, to 0 or up to a threshold, keeping its mean.

    Most errors are small and teach little, yet cost as much memory traffic as a large one.
    """
    lane.usual_error += (abs(error) - lane.usual_error) * np.float32(1 / ERROR_MEMORY)
    threshold = rule.thinning * lane.usual_error
    chance = np.float32((draw(~lane.seed, lane.draws) & 0xFFFFFF) / 0x1000000)
    kept = np.float32(math.copysign(max(abs(error), threshold), error))
    return np.float32(0) if abs(error) < chance * threshold else kept


@step
def update(network: Network, weights: Array, sums: Array, rule: Record, lane: Record) -> None:
    """Make the changes that this lane listed on its last turn. Their sums have now arrived."""
    for due in range(lane.due):
        row, change = lane.due_rows[due], lane.due_changes[due]
        if rule.coherent:
            add_coherently(network, weights, sums, lane.trail, row, change)
        else:
            add_to_weights(network, weights, lane.trail, row, change)
    lane.due = 0


@step
def play(lane: Record, move: int) -> None:
    if lane.moves % WAYPOINT_MOVES == 0:
        waypoint = lane.moves // WAYPOINT_MOVES % WAYPOINTS
        store_board(lane.waypoints, waypoint, load_board(lane.board, 0))
    lane.score += np.int64(lane.rewards[move])
    store_board(lane.board, 0, spawn(load_board(lane.after, move), draw(lane.seed, lane.draws)))
    lane.draws += 1
    lane.moves += 1


@step
def report(lane: Record, outcome: Record) -> int:
    """A game's result is that of its first loss; what follows a restart is only practice."""
    outcome.score = lane.score
    outcome.top_code = top_code(load_board(lane.board, 0))
    return int(lane.restarts == 0)


@step
def restart(rule: Record, lane: Record) -> None:
    """Send a lost game back, to practise where it went wrong.

    It goes to the middle of its last stretch of play, but at most `rewind` moves back.
    """
    lane.playing = lane.restarts < rule.restarts and lane.moves > SHORTEST_RESTART
    if lane.playing:
        last = (lane.moves - 1) // WAYPOINT_MOVES
        waypoint = max(last // 2, last - rule.rewind // WAYPOINT_MOVES)
        store_board(lane.board, 0, load_board(lane.waypoints, waypoint % WAYPOINTS))
        lane.restarts += 1
        lane.moves = 0


@step
def start_game(rule: Record, started: Array, lane: Record) -> bool:
    """Take the next game of the run, if any is left."""
    number = take_ticket(started)
    if number >= rule.games:
        return False
    lane.seed = rule.first_seed + number
    opening(lane.board, 0, lane.seed)
    lane.draws = OPENING_SPAWNS
    lane.score = lane.moves = lane.restarts = 0
    lane.playing = True
    return True

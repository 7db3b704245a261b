"""Playing several training games in lockstep, whatever the order of learning.

Each game lives in a *lane*. A lane queues the look-ups of its next move and yields to the other
lanes, which prefetch them as they read their own. The weights have arrived when its turn comes.
"""

import numpy as np

from tui2048.engine.kernels.boards import (
    draw,
    load_board,
    lowest_bit,
    open_game,
    slide_all,
    spawn,
    store_board,
    top_code,
)
from tui2048.engine.kernels.compiler import Array, Struct, cache_aligned, step
from tui2048.engine.kernels.simd import pick, take_ticket
from tui2048.engine.playthrough import OPENING_SPAWNS
from tui2048.engine.rules.variant import Variant

from ..ntuple.network import Network
from ..ntuple.rule_kernels import gain, td_target
from ..ntuple.spawn_kernels import mean_over_spawns, prefetch_spawns
from ..ntuple.weight_kernels import locate, prefetch_early, squashed, sum_and_prefetch

#: Games in lockstep on a thread. With more, a large network's games would push each other's
#: weights out of the cache.
LANES = 2
#: The queue holds a row for each move of each lane. A sum prefetches LEAD rows ahead.
QUEUE = 16
LEAD = 3
#: A lane stores its board after each `WAYPOINT_MOVES` moves, to restart from. It keeps the last
#: `WAYPOINTS`.
WAYPOINT_MOVES = 8
WAYPOINTS = 1 << 14
#: A stretch of play shorter than this has nothing left to teach by a restart.
SHORTEST_RESTART = 20
#: The moves of an opening that is played for practice. They come to about one 2048 tile.
OPENING_MOVES = 1000

#: The numbers of the learning rule, which may change without compiling again.
TUNING = np.dtype(
    [
        ("rate", np.float32),  # the rate for one weight
        ("lam", np.float32),
        ("thinning", np.float32),
        ("horizon", np.int64),  # the number of errors in a forward λ-return
        ("trail_mask", np.int64),  # only as much of a trail is used as the horizon needs
        ("coherent", np.int64),
        ("expected", np.int64),  # whether a before-state's target is the mean over all spawns
        ("restarts", np.int64),
        ("rewind", np.int64),
        ("openings", np.float64),  # the share of all moves that are to practise the opening
        ("first_seed", np.int64),
        ("games", np.int64),  # the games to start, by all threads together
    ],
    align=True,
)

LANE = cache_aligned(
    ("after", np.uint8, (4, 16)),
    ("board", np.uint8, (1, 16)),
    ("rewards", np.float32, (4,)),
    ("gain", np.float32),  # the gain of the last move, under the network's objective
    ("worth", np.float32),  # the worth of the last move, for the expected target
    ("legal", np.int64),
    ("first_row", np.int64),  # where in the queue the legal moves' rows start
    ("playing", np.int64),
    ("seed", np.int64),
    ("draws", np.int64),
    ("score", np.int64),
    ("moves", np.int64),  # the moves since the start or the last restart
    ("restarts", np.int64),
    ("practice_left", np.int64),  # the moves that a stretch of practice still has; 0 in a game
    ("openings_owed", np.float64),  # the moves of opening practice that are still to be played
    ("waypoints", np.uint8, (WAYPOINTS, 16)),
)

#: The most games that can end in one call of a kernel.
OUTCOMES = 1024


def team_type(network: Network) -> np.dtype[np.void]:
    """The type of a *team*: what one thread's lanes share. That is the queue of rows, and the
    results of the present call.
    """
    return cache_aligned(
        ("places", np.uint32, (QUEUE, network.lookups)),
        ("head", np.int64),
        ("moves", np.int64),
        ("finished", np.int64),
        ("scores", np.int64, (OUTCOMES,)),
        ("top_codes", np.int64, (OUTCOMES,)),
        ("seeds", np.int64, (OUTCOMES,)),
    )


@step
def has_room(team: Struct, lanes: Array, budget: int) -> bool:
    """Whether this call may go on for another turn of every lane."""
    return bool(team.moves < budget and team.finished + len(lanes) <= OUTCOMES)


@step
def look_ahead(network: Network, weights: Array, team: Struct, lane: Struct) -> None:
    """Prepare the lane's next move, for `choose`."""
    slide(network, lane)
    enqueue(network, weights, team, lane)


@step
def slide(network: Network, lane: Struct) -> None:
    """Slide the lane's board all four ways, and note which moves are legal."""
    lane.legal = slide_all(network.variant, load_board(lane.board, 0), lane.after, lane.rewards, 0)


@step
def enqueue(network: Network, weights: Array, team: Struct, lane: Struct) -> None:
    """Queue the places of each legal after-state, and start to fetch their weights."""
    left = lane.legal
    row = lane.first_row = team.head
    # An illegal move is located too, and then written over: a branch here would cost more.
    for move in range(4):
        locate(network, load_board(lane.after, move), team.places, team.head % QUEUE)
        team.head += left >> move & 1
    while left:
        after = load_board(lane.after, lowest_bit(left))
        prefetch_early(network, weights, team.places, row % QUEUE)
        prefetch_spawns(network, weights, team.places, row % QUEUE, after)
        left &= left - 1
        row += 1


@step
def choose(
    network: Network, weights: Array, team: Struct, lane: Struct
) -> tuple[int, int, np.float32]:
    """The move with the highest r + V(after), its row in the queue, and that sum.

    Under before-state values, V(after) is the mean of V over the spawns.
    """
    best, best_row, highest = 0, 0, np.float32(-np.inf)
    left, row = lane.legal, lane.first_row
    while left:
        move = lowest_bit(left)
        value = sum_and_prefetch(network, weights, team.places, row % QUEUE, (row + LEAD) % QUEUE)
        after = load_board(lane.after, move)
        value = mean_over_spawns(network, weights, team.places, row % QUEUE, after, value)
        worth = td_target(network, gain_of(network, lane, move), squashed(network, value))
        better = worth > highest
        best, best_row = pick(better, move, best), pick(better, row, best_row)
        highest = max(highest, worth)
        left &= left - 1
        row += 1
    return best, best_row % QUEUE, highest


@step
def gain_of(network: Network, lane: Struct, move: int) -> np.float32:
    """The r of a move."""
    return gain(network, lane.rewards[move], load_board(lane.after, move))


@step
def note_subject(network: Network, lane: Struct, move: int, boards: Array, at: int) -> np.float32:
    """Store the board that this turn will learn about: the state, or the after-state. Gives the r
    since the last such board.
    """
    if network.values_before:
        store_board(boards, at, load_board(lane.board, 0))
        return np.float32(lane.gain)
    store_board(boards, at, load_board(lane.after, move))
    return gain_of(network, lane, move) if lane.legal else np.float32(0)


@step
def advance(network: Network, tuning: Struct, team: Struct, lane: Struct, move: int) -> None:
    """Play the move, or see to the end of a lost game."""
    if not lane.legal:
        report(team, lane)
        restart(tuning, lane)
        return
    if lane.moves % WAYPOINT_MOVES == 0:
        waypoint = lane.moves // WAYPOINT_MOVES % WAYPOINTS
        store_board(lane.waypoints, waypoint, load_board(lane.board, 0))
    lane.gain = gain_of(network, lane, move)
    lane.score += np.int64(lane.rewards[move])
    bits = draw(lane.seed, lane.draws)
    store_board(lane.board, 0, spawn(load_board(lane.after, move), bits, network.variant))
    lane.draws += 1
    lane.moves += 1
    team.moves += 1
    lane.openings_owed += tuning.openings
    if lane.practice_left:
        lane.practice_left -= 1
        lane.playing = lane.practice_left > 0


@step
def report(team: Struct, lane: Struct) -> None:
    """Record a lost game's result.

    Only its first loss counts, since what follows a restart is practice.
    """
    if lane.restarts == 0:
        team.scores[team.finished] = lane.score
        team.top_codes[team.finished] = top_code(load_board(lane.board, 0))
        team.seeds[team.finished] = lane.seed
        team.finished += 1


@step
def restart(tuning: Struct, lane: Struct) -> None:
    """Send a lost game back, to practise where it went wrong.

    It goes to the middle of its last stretch of play, but at most `rewind` moves back.
    """
    lane.playing = lane.restarts < tuning.restarts and lane.moves > SHORTEST_RESTART
    if lane.playing:
        last = (lane.moves - 1) // WAYPOINT_MOVES
        waypoint = max(last // 2, last - tuning.rewind // WAYPOINT_MOVES)
        store_board(lane.board, 0, load_board(lane.waypoints, waypoint % WAYPOINTS))
        lane.restarts += 1
        lane.moves = 0


@step
def begin_game(variant: Variant, tuning: Struct, started: Array, lane: Struct) -> bool:
    """Start an opening for practice if too few have been played, or else the next game.

    False if none is left.
    """
    if lane.openings_owed >= OPENING_MOVES:
        lane.openings_owed -= OPENING_MOVES
        open_game(variant, lane.board, 0, draw(lane.seed, lane.draws))
        begin_practice(lane, OPENING_MOVES)
        return True
    number = take_ticket(started)
    if number >= tuning.games:
        return False
    lane.seed = tuning.first_seed + number
    open_game(variant, lane.board, 0, lane.seed)
    lane.draws = OPENING_SPAWNS
    lane.score = lane.moves = lane.restarts = lane.practice_left = 0
    lane.playing = True
    return True


@step
def begin_practice(lane: Struct, moves: int) -> None:
    """Play some moves of practice from the lane's board.

    Like a restart, they are not counted as a game.
    """
    lane.draws += 1
    lane.moves, lane.restarts, lane.playing, lane.practice_left = 0, 1, True, moves

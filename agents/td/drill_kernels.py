"""Forward TD(λ), with drills from late boards, and with exact tables in the loop.

Where a table covers the board it chooses the move. The network so learns what a layout is worth
to a player who has the tables, and steers towards it.
"""

import numpy as np

from tui2048.engine.kernels.boards import draw, load_board, store_board
from tui2048.engine.kernels.compiler import Array, Struct, cache_aligned, kernel, step

from ..ntuple import styles
from ..ntuple.network import Network
from ..ntuple.weight_kernels import nudge, value_of
from ..tables.tablebase_kernels import cells_above, probe
from .forward_kernels import extend, learn, thinned, update
from .lane_kernels import (
    QUEUE,
    advance,
    begin_game,
    begin_practice,
    choose,
    gain_of,
    has_room,
    look_ahead,
)

DRILL_MOVES = 400
#: The rate at which the moves that a table rejects are learned, as a share of the usual rate. At 1
#: training diverges.
RIVAL_RATE = 0.25
#: A move that a pruned table lacks is worth at most this share of the best: most such are poor.
RARE_MOVE = 0.995

is_snake = step(styles.is_snake)

#: The state of one lane's drills.
DRILL = cache_aligned(
    ("chances", np.float64, (4,)),
    ("values", np.float32, (4,)),
    ("rows", np.int64, (4,)),
    ("share", np.float64),  # of all moves that are to be drilled
    ("owed", np.float64),  # the moves of drill that are still to be played
    ("toll", np.float32),
)


@kernel
def train(
    network: Network,
    weights: Array,
    sums: Array,
    tunings: Array,
    started: Array,
    teams: Array,
    lanes: Array,
    trails: Array,
    budget: int,
    drills: Array,
    boards: Array,
    placements: Array,
    index: Array,
) -> None:
    """Play and learn for about `budget` moves."""
    tuning, team = tunings[0], teams[0]
    busy = True
    while busy and has_room(team, lanes, budget):
        busy = False
        for number in range(len(lanes)):
            lane, trail, drill = lanes[number], trails[number], drills[number]
            update(network, weights, sums, tuning, trail, trails[(number or len(lanes)) - 1])
            if lane.playing:
                move, row, worth = choose(network, weights, team, lane)
                best = consult(network, weights, placements, index, team, lane, drill)
                if best >= 0:
                    move, row = best, drill.rows[best]
                    worth = worth_of(network, lane, drill, best)
                target = extend(network, weights, tuning, team, lane, trail, move, row, worth)
                if best >= 0:
                    teach_rivals(network, weights, sums, tuning, team, lane, trail, drill, best)
                learn(network, weights, tuning, lane, trail, target - toll(network, lane, drill))
                advance(network, tuning, team, lane, move)
                drill.owed += drill.share
                busy = True
            if (
                lane.playing
                or begin_drill(boards, lane, drill)
                or begin_game(network.variant, tuning, started, lane)
            ):
                look_ahead(network, weights, team, lane)
                busy = True


@step
def consult(
    network: Network,
    weights: Array,
    placements: Array,
    index: Array,
    team: Struct,
    lane: Struct,
    drill: Struct,
) -> int:
    """The move that the tables choose, or -1 if they don't know the board.

    With a move, `drill` gets each legal move's chance, value and row.
    """
    board = load_board(lane.board, 0)
    tied = probe(network.variant, placements, index, board, lane.after, lane.legal, drill.chances)
    best, row = -1, lane.first_row
    for move in range(4 if tied else 0):
        if lane.legal >> move & 1:
            drill.rows[move] = row % QUEUE
            drill.values[move] = value_of(network, weights, team.places, row % QUEUE)
            row += 1
        if tied >> move & 1 and (best < 0 or drill.values[move] > drill.values[best]):
            best = move
    return best


@step
def worth_of(network: Network, lane: Struct, drill: Struct, move: int) -> np.float32:
    return np.float32(
        gain_of(network, lane, move) + np.float32(network.discount) * drill.values[move]
    )


@step
def teach_rivals(
    network: Network,
    weights: Array,
    sums: Array,
    tuning: Struct,
    team: Struct,
    lane: Struct,
    trail: Struct,
    drill: Struct,
    best: int,
) -> None:
    """Update the moves that a table rejects, which are never played.

    Each one's value moves towards the best move's value, times its share of the best move's chance.
    """
    for move in range(4):
        if move == best or drill.chances[move] < 0:
            continue
        error = drill.values[best] * drill.chances[move] / drill.chances[best] - drill.values[move]
        if drill.chances[move] == 0:
            error = min(0.0, drill.values[best] * RARE_MOVE - drill.values[move])
        rate = np.float32(RIVAL_RATE) * tuning.rate
        change = rate * thinned(tuning, lane, trail, np.float32(error))
        if change != 0:
            places, row = team.places, drill.rows[move]
            nudge(network, weights, sums, tuning.coherent, places, row, change, places, row)


@step
def toll(network: Network, lane: Struct, drill: Struct) -> np.float32:
    """What this move costs if the board is a snake.

    The snake is the easier style to find, and the block the better one to end in. No small step
    leads from one to the other, so only a toll gets a learner across.
    """
    large = cells_above(load_board(lane.board, 0), network.large)
    return drill.toll if is_snake(large) else np.float32(0)


@step
def begin_drill(boards: Array, lane: Struct, drill: Struct) -> bool:
    """Start from a late board, if too few moves have been drilled so far.

    A drill is not counted as a game.
    """
    if drill.owed <= 0:
        return False
    store_board(
        lane.board, 0, load_board(boards, (draw(lane.seed, lane.draws) & 0xFFFFFFFF) % len(boards))
    )
    drill.owed -= DRILL_MOVES
    begin_practice(lane, DRILL_MOVES)
    return True

"""Forward TD(λ), with drills from late boards, and with exact tables in the loop.

Where a table covers the board it chooses the move. The network so learns what a layout is worth
to a player who has the tables, and steers towards it.
"""

import numpy as np

from tui2048.engine.kernels.boards import draw, load_board, store_board
from tui2048.engine.kernels.compiler import Array, Struct, cache_aligned, kernel, step

from ..tables.held_kernels import find_placement, held_chance
from ..tables.lookup import TIE
from .forward_kernels import extend, learn, thinned, update
from .lane_kernels import LANES, QUEUE, advance, begin_game, choose, gain, has_room, look_ahead
from .network import Network
from .table_kernels import nudge, sum_weights

DRILL_MOVES = 400

#: A lane's drills.
DRILL = cache_aligned(
    ("chances", np.float64, (4,)),
    ("values", np.float32, (4,)),
    ("rows", np.int64, (4,)),
    ("share", np.float64),  # of all moves that are to be drilled
    ("owed", np.float64),  # moves
    ("left", np.int64),  # the moves of this drill; 0 in a game
    ("teach", np.float64),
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
            update(network, weights, sums, tuning, trail, trails[(number - 1) % LANES])
            if lane.playing:
                move, row, worth = choose(network, weights, team, lane)
                best = consult(network, weights, placements, index, team, lane, drill)
                if best >= 0:
                    move, row = best, drill.rows[best]
                    worth = (
                        gain(network, lane, move)
                        + np.float32(network.discount) * drill.values[move]
                    )
                    teach_rivals(network, weights, sums, tuning, team, lane, trail, drill, move)
                target = extend(network, weights, tuning, team, lane, trail, move, row, worth)
                learn(network, weights, tuning, lane, trail, target)
                advance(network, tuning, team, lane, move)
                count_move(lane, drill)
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
    """The tables' move, or -1. With one, `drill` has each legal move's chance, value and row."""
    board = load_board(lane.board, 0)
    found = find_placement(network.variant, placements, board)
    if found < 0:
        return -1
    row, highest = lane.first_row, 0.0
    for move in range(4):
        drill.chances[move] = -1
        if lane.legal >> move & 1:
            drill.chances[move] = held_chance(
                network.variant, placements[found], index, board, lane.after, move
            )
            drill.rows[move] = row % QUEUE
            drill.values[move] = sum_weights(network, weights, team.places, row % QUEUE)
            highest = max(highest, drill.chances[move])
            row += 1
    best = -1
    for move in range(4 if highest > 0 else 0):
        if drill.chances[move] >= highest * (1 - TIE) and (
            best < 0 or drill.values[move] > drill.values[best]
        ):
            best = move
    return best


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
    """The moves that a table rejects are never played, so they learn their share of the best's."""
    for move in range(4):
        if move != best and drill.chances[move] >= 0 and drill.teach:
            if drill.chances[move] > 0:
                error = (
                    drill.values[best] * drill.chances[move] / drill.chances[best]
                    - drill.values[move]
                )
            else:
                # A pruned table lacks mostly poor moves.
                error = min(0.0, drill.values[best] * 0.995 - drill.values[move])
            change = (
                np.float32(drill.teach)
                * tuning.rate
                * thinned(tuning, lane, trail, np.float32(error))
            )
            if change != 0:
                row = drill.rows[move]
                nudge(
                    network,
                    weights,
                    sums,
                    tuning.coherent,
                    team.places,
                    row,
                    change,
                    team.places,
                    row,
                )


@step
def count_move(lane: Struct, drill: Struct) -> None:
    drill.owed += drill.share - (drill.left > 0)
    if drill.left == 1:
        lane.playing = False
    drill.left = max(drill.left - 1, 0) if lane.playing else 0


@step
def begin_drill(boards: Array, lane: Struct, drill: Struct) -> bool:
    """Start from a late board, if drills are owed. A drill counts as no game."""
    if drill.owed <= 0:
        return False
    store_board(
        lane.board, 0, load_board(boards, (draw(lane.seed, lane.draws) & 0xFFFFFFFF) % len(boards))
    )
    lane.draws += 1
    lane.moves, lane.restarts, lane.playing, drill.left = 0, 1, True, DRILL_MOVES
    return True

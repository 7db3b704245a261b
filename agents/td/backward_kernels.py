"""Backward TD(λ): learn when a game ends, from its last move to its first."""

import numpy as np

from tui2048.engine.kernels.boards import load_board, store_board
from tui2048.engine.kernels.compiler import Array, Struct, cache_aligned, kernel, step

from ..machine import memory
from ..ntuple.effects import update_effects
from ..ntuple.network import Network
from ..ntuple.rule_kernels import ERROR_TALLY, note_error, td_error, td_target
from ..ntuple.spawn_kernels import expected_value
from ..ntuple.weight_kernels import locate, nudge, prefetch, value_of
from .lane_kernels import LANES, advance, begin_game, choose, has_room, look_ahead, note_subject

#: A game that is longer than this learns only from this many of its last moves.
PATH = 1 << 18


def new_store(network: Network, lanes: int = LANES) -> Array:
    """A path for each lane: the boards of its game, and the r that led to each."""
    path = cache_aligned(
        # rows for two boards, used in turn, and one for an after-state
        ("places", np.uint32, (3, network.lookups)),
        ("boards", np.uint8, (PATH, 16)),
        ("gains", np.float32, (PATH,)),
        ("afters", np.uint8, (PATH, 16)),  # for the expected target: each board after its move
        *ERROR_TALLY,
    )
    return memory.zeros(lanes, path)


@kernel
def train(
    network: Network,
    weights: Array,
    sums: Array,
    tunings: Array,
    started: Array,
    teams: Array,
    lanes: Array,
    paths: Array,
    budget: int,
) -> None:
    """Play and learn for about `budget` moves."""
    tuning, team = tunings[0], teams[0]
    busy = True
    while busy and has_room(team, lanes, budget):
        busy = False
        for number in range(len(lanes)):
            lane, path = lanes[number], paths[number]
            if lane.playing:
                move, at = choose(network, weights, team, lane)[0], lane.moves % PATH
                path.gains[at] = note_subject(network, lane, move, path.boards, at)
                if network.values_before and tuning.expected:
                    store_board(path.afters, at, load_board(lane.after, move))
                if not lane.legal:
                    learn(network, weights, sums, tuning, path, lane.moves)
                advance(network, tuning, team, lane, move)
            if lane.playing or begin_game(network.variant, tuning, started, lane):
                look_ahead(network, weights, team, lane)
                busy = True


@kernel
def learn_path(
    network: Network,
    weights: Array,
    sums: Array,
    tunings: Array,
    paths: Array,
    lane: int,
    moves: int,
) -> None:
    """Learn from a game that something else played and noted."""
    learn(network, weights, sums, tunings[0], paths[lane], moves)


@step
def learn(
    network: Network, weights: Array, sums: Array, tuning: Struct, path: Struct, moves: int
) -> None:
    """Move each board's value towards r + V(next), using the V(next) that was just updated."""
    if network.value_lost:
        learn_lost_board(network, weights, sums, tuning, path, moves)
    future, places = np.float32(0), path.places
    locate(network, load_board(path.boards, (moves - 1) % PATH), places, (moves - 1) % 2)
    for move in range(moves - 1, max(moves - PATH, -1), -1):
        row = move % 2
        locate(network, load_board(path.boards, (move - 1) % PATH), places, 1 - row)
        prefetch(network, weights, places, 1 - row)

        if network.values_before and tuning.expected:
            after = load_board(path.afters, move % PATH)
            locate(network, after, places, 2)
            future = expected_value(network, weights, places, 2, after)
        target = td_target(network, path.gains[(move + 1) % PATH], future)
        error = td_error(network, target, value_of(network, weights, places, row))
        note_error(path, error)
        change = tuning.rate * error
        nudge(network, weights, sums, tuning.coherent, places, row, change, places, 1 - row)
        updated = value_of(network, weights, places, row)
        board = load_board(path.boards, move % PATH)
        update_effects(network, weights, places, row, board, change, move)
        future = updated + tuning.lam * (target - updated)


@step
def learn_lost_board(
    network: Network, weights: Array, sums: Array, tuning: Struct, path: Struct, moves: int
) -> None:
    """Move the value of the board that ended the game towards 0."""
    board, places = load_board(path.boards, moves % PATH), path.places
    locate(network, board, places, 0)
    error = td_error(network, np.float32(0), value_of(network, weights, places, 0))
    note_error(path, error)
    change = tuning.rate * error
    nudge(network, weights, sums, tuning.coherent, places, 0, change, places, 0)
    update_effects(network, weights, places, 0, board, change, moves)

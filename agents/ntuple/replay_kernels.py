"""TD(0) from replay: many games fill a memory of moves, and random ones are learned from it."""

import numpy as np

from tui2048.engine.kernels.boards import draw, load_board, store_board
from tui2048.engine.kernels.compiler import Array, Struct, cache_aligned, kernel, step

from .. import memory
from .lane_kernels import advance, begin_game, choose, has_room, look_ahead, note_subject
from .network import Network
from .table_kernels import locate, nudge, sum_weights

LANES = 32
CAPACITY = 5000
BATCHES = 5
BATCH = 32


def new_store(network: Network) -> Array:
    """One memory, of steps from a board to the next, whose oldest entry is replaced first."""
    replay = cache_aligned(
        ("places", np.uint32, (BATCH + 1, network.lookups)),
        ("latest", np.uint8, (LANES, 16)),
        ("boards", np.uint8, (CAPACITY, 16)),
        ("next_boards", np.uint8, (CAPACITY, 16)),
        ("gains", np.float32, (CAPACITY,)),
        ("lost", np.uint8, (CAPACITY,)),
        ("errors", np.float32, (BATCH,)),
        ("stored", np.int64),
        ("drawn", np.int64),
    )
    return memory.zeros(1, replay)


@kernel
def train(
    network: Network,
    weights: Array,
    sums: Array,
    tunings: Array,
    started: Array,
    teams: Array,
    lanes: Array,
    replays: Array,
    budget: int,
) -> None:
    """Advance every game by a move, then learn some batches; and again, for `budget` moves."""
    tuning, team, replay = tunings[0], teams[0], replays[0]
    busy = True
    while busy and has_room(team, lanes, budget):
        busy = False
        for number in range(len(lanes)):
            lane = lanes[number]
            if lane.playing or begin_game(network.variant, tuning, started, lane):
                look_ahead(network, weights, team, lane)
                move = choose(network, weights, team, lane)[0]
                remember(network, replay, lane, number, move)
                advance(network, tuning, team, lane, move)
                busy = True
        for _ in range(BATCHES if busy and replay.stored else 0):
            learn_batch(network, weights, sums, tuning, replay, lanes[0].seed)


@step
def remember(network: Network, replay: Struct, lane: Struct, number: int, move: int) -> None:
    previous = load_board(replay.latest, number)
    gain = note_subject(network, lane, move, replay.latest, number)
    if lane.moves:
        at = replay.stored % CAPACITY
        store_board(replay.boards, at, previous)
        store_board(replay.next_boards, at, load_board(replay.latest, number))
        replay.gains[at], replay.lost[at] = gain, not lane.legal
        replay.stored += 1


@step
def learn_batch(
    network: Network, weights: Array, sums: Array, tuning: Struct, replay: Struct, seed: int
) -> None:
    """Find the TD errors of a random batch, all with the same weights, and then apply them."""
    for row in range(BATCH):
        at = draw(~seed, replay.drawn) % min(replay.stored, CAPACITY)
        replay.drawn += 1
        locate(network, load_board(replay.boards, at), replay.places, row)
        locate(network, load_board(replay.next_boards, at), replay.places, BATCH)
        future = 0 if replay.lost[at] else sum_weights(network, weights, replay.places, BATCH)
        target = replay.gains[at] + network.discount * future
        replay.errors[row] = target - sum_weights(network, weights, replay.places, row)
    for row in range(BATCH):
        places, change = replay.places, tuning.rate * replay.errors[row]
        nudge(network, weights, sums, tuning.coherent, places, row, change, places, row + 1)

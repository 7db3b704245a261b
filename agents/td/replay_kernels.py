"""TD(0) from replay: many games fill a memory of moves, and random ones are learned from it."""

import numpy as np

from tui2048.engine.kernels.boards import draw, load_board, store_board
from tui2048.engine.kernels.compiler import Array, Struct, Vector, cache_aligned, kernel, step

from ..machine import memory
from ..ntuple.network import Network
from ..ntuple.rule_kernels import ERROR_TALLY, note_error, td_error, td_target
from ..ntuple.weight_kernels import locate, nudge, value_of
from .lane_kernels import advance, begin_game, choose, has_room, look_ahead, note_subject

#: The sizes of the reference method.
LANES, CAPACITY, BATCHES, BATCH = 32, 5000, 5, 32


def new_store(
    network: Network,
    lanes: int = LANES,
    capacity: int = CAPACITY,
    batches: int = BATCHES,
    batch: int = BATCH,
) -> Array:
    """One memory, of steps from a board to the next, whose oldest entry is replaced first."""
    replay = cache_aligned(
        ("places", np.uint32, (batch + 1, network.lookups)),
        ("latest", np.uint8, (lanes, 16)),
        ("boards", np.uint8, (capacity, 16)),
        ("next_boards", np.uint8, (capacity, 16)),
        ("gains", np.float32, (capacity,)),
        ("lost", np.uint8, (capacity,)),
        ("errors", np.float32, (batch,)),
        ("batches", np.int64),
        ("stored", np.int64),
        ("drawn", np.int64),
        *ERROR_TALLY,
    )
    store = memory.zeros(1, replay)
    store["batches"] = batches
    return store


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
        for _ in range(replay.batches if busy and replay.stored else 0):
            learn_batch(network, weights, sums, tuning, replay, lanes[0].seed)


@step
def remember(network: Network, replay: Struct, lane: Struct, number: int, move: int) -> None:
    previous = load_board(replay.latest, number)
    gain = note_subject(network, lane, move, replay.latest, number)
    board = load_board(replay.latest, number)
    if lane.moves:
        add_entry(replay, previous, gain, board, not lane.legal)
    if network.value_lost and not lane.legal:
        add_entry(replay, board, np.float32(0), board, True)  # Its target is 0.


@step
def add_entry(
    replay: Struct, board: Vector, gain: np.float32, next_board: Vector, lost: bool
) -> None:
    """Put a step from one board to the next in the memory, in place of the oldest."""
    at = replay.stored % len(replay.gains)
    store_board(replay.boards, at, board)
    store_board(replay.next_boards, at, next_board)
    replay.gains[at], replay.lost[at] = gain, lost
    replay.stored += 1


@step
def learn_batch(
    network: Network, weights: Array, sums: Array, tuning: Struct, replay: Struct, seed: int
) -> None:
    """Find the TD errors of a random batch, all with the same weights, and then apply them."""
    batch = len(replay.errors)
    for row in range(batch):
        at = draw(~seed, replay.drawn) % min(replay.stored, len(replay.gains))
        replay.drawn += 1
        locate(network, load_board(replay.boards, at), replay.places, row)
        locate(network, load_board(replay.next_boards, at), replay.places, batch)
        later = value_of(network, weights, replay.places, batch)
        future = np.float32(0) if replay.lost[at] else later
        target = td_target(network, replay.gains[at], future)
        value = value_of(network, weights, replay.places, row)
        replay.errors[row] = td_error(network, target, value)
        note_error(replay, replay.errors[row])
    for row in range(batch):
        places, change = replay.places, tuning.rate * replay.errors[row]
        nudge(network, weights, sums, tuning.coherent, places, row, change, places, row + 1)

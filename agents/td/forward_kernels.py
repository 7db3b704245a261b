"""Forward TD(λ): the rule of `rule_kernels`, after every move."""

import math

import numpy as np

from tui2048.engine.kernels.boards import draw, load_board
from tui2048.engine.kernels.compiler import Array, Struct, cache_aligned, kernel, step

from ..machine import memory
from ..ntuple.network import Network
from ..ntuple.rule_kernels import ERROR_TALLY, note_error, td_error, td_target
from ..ntuple.spawn_kernels import expected_value
from ..ntuple.weight_kernels import copy_row, is_small, locate, nudge, prefetch, value_of
from .lane_kernels import LANES, advance, begin_game, choose, enqueue, gain_of, has_room, slide

#: How many recent moves a lane remembers: a power of two above the longest λ-return.
TRAIL = 16
#: The usual size of an error is a running mean over about this many moves.
ERROR_MEMORY = 10_000


def new_store(network: Network) -> Array:
    """A trail for each lane: its recent boards, and the updates that they are due.

    A small network's turns are short, so it has a lane more, to give its weights time to arrive.
    """
    trail = cache_aligned(
        ("places", np.uint32, (TRAIL, network.lookups)),
        ("values", np.float32, (TRAIL,)),  # the boards' values when they were met
        ("errors", np.float32, (TRAIL,)),
        ("due_rows", np.int64, (TRAIL,)),
        ("due_changes", np.float32, (TRAIL,)),
        ("due", np.int64),
        ("usual_error", np.float32),  # a running mean of the size of an error
        *ERROR_TALLY,
    )
    return memory.zeros(LANES + 1 if is_small(network) else LANES, trail)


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
) -> None:
    """Play and learn for about `budget` moves."""
    tuning, team = tunings[0], teams[0]
    busy = True
    while busy and has_room(team, lanes, budget):
        busy = False
        for number in range(len(lanes)):
            lane, trail = lanes[number], trails[number]
            if lane.playing:
                move, row, worth = choose(network, weights, team, lane)
                target = extend(network, weights, tuning, team, lane, trail, move, row, worth)
                learn(network, weights, tuning, lane, trail, target)
                if network.value_lost and not lane.legal:
                    learn_lost_board(network, weights, tuning, lane, trail)
                advance(network, tuning, team, lane, move)
                busy = True
            if lane.playing or begin_game(network.variant, tuning, started, lane):
                slide(network, lane)
                busy = True
            # Each step of a slide waits for the one before. The processor fills those waits with
            # the previous lane's update, which is why that comes here.
            update(network, weights, sums, tuning, trails[(number or len(lanes)) - 1], trail)
            if lane.playing:
                enqueue(network, weights, team, lane)


@step
def extend(
    network: Network,
    weights: Array,
    tuning: Struct,
    team: Struct,
    lane: Struct,
    trail: Struct,
    move: int,
    chosen_row: int,
    worth: np.float32,
) -> np.float32:
    """Add this turn's board to the trail. Gives the TD target of the one before it.

    After-state: the chosen move's r + V(after). Before-state: the last move's r + V(state).
    The expected target has the mean of V over all spawns for that V(state). A lost game is worth 0.
    """
    row = lane.moves & tuning.trail_mask
    if network.values_before:
        locate(network, load_board(lane.board, 0), trail.places, row)
        value = value_of(network, weights, trail.places, row) if lane.legal else np.float32(0)
        trail.values[row] = value
        target = lane.worth if tuning.expected else td_target(network, lane.gain, value)
        lane.worth = worth
        if network.value_lost and tuning.expected and lane.legal:
            after = load_board(lane.after, move)
            later = expected_value(network, weights, team.places, chosen_row, after)
            lane.worth = td_target(network, gain_of(network, lane, move), later)
        return np.float32(target)
    copy_row(network, team.places, chosen_row, trail.places, row)
    trail.values[row] = (worth - gain_of(network, lane, move)) / np.float32(network.discount)
    return worth if lane.legal else np.float32(0)


@step
def learn(
    network: Network,
    weights: Array,
    tuning: Struct,
    lane: Struct,
    trail: Struct,
    target: np.float32,
) -> None:
    """Note the TD error of the last board, and list those whose λ-return is complete.

    A board waits for `horizon` errors and is then updated once, by their sum weighted by powers
    of λ. With a horizon of 1 this is TD(0): the last board's value moves towards the target.
    """
    if lane.moves == 0:
        return
    last = (lane.moves - 1) & tuning.trail_mask
    # The stored value is from before the last update. That does plain TD(0) no harm, but the larger
    # steps of coherence and of λ-returns would overshoot, so it is read again.
    if tuning.coherent or tuning.horizon > 1:
        trail.values[last] = value_of(network, weights, trail.places, last)
    trail.errors[last] = td_error(network, target, trail.values[last])
    note_error(trail, trail.errors[last])
    error = np.float32(0)
    for age in range(min(tuning.horizon, lane.moves)):
        row = (last - age) & tuning.trail_mask
        error = trail.errors[row] + tuning.lam * np.float32(network.discount) * error
        if age == tuning.horizon - 1 or not lane.legal:
            change = tuning.rate * (
                thinned(tuning, lane, trail, error) if tuning.thinning else error
            )
            if change != 0:
                trail.due_rows[trail.due], trail.due_changes[trail.due] = row, change
                trail.due += 1


@step
def learn_lost_board(
    network: Network, weights: Array, tuning: Struct, lane: Struct, trail: Struct
) -> None:
    """List an update that moves the value of the board that ended the game towards 0."""
    row = lane.moves & tuning.trail_mask
    error = td_error(network, np.float32(0), value_of(network, weights, trail.places, row))
    note_error(trail, error)
    trail.due_rows[trail.due], trail.due_changes[trail.due] = row, tuning.rate * error
    trail.due += 1


@step
def thinned(tuning: Struct, lane: Struct, trail: Struct, error: np.float32) -> np.float32:
    """Round a small error at random, to 0 or up to a threshold, keeping its mean.

    Most errors are small and teach little, yet cost as much memory traffic as a large one.
    """
    trail.usual_error += (abs(error) - trail.usual_error) * np.float32(1 / ERROR_MEMORY)
    threshold = tuning.thinning * trail.usual_error
    chance = np.float32((draw(~lane.seed, lane.draws) & 0xFFFFFF) / 0x1000000)
    kept = np.float32(math.copysign(max(abs(error), threshold), error))
    return np.float32(0) if abs(error) < chance * threshold else kept


@step
def update(
    network: Network, weights: Array, sums: Array, tuning: Struct, trail: Struct, other: Struct
) -> None:
    """Apply the updates that a lane listed on its last turn, and prefetch another lane's."""
    later = other.due_rows[0]
    if tuning.coherent and other.due and not trail.due:
        prefetch(network, sums, other.places, later)
    for due in range(trail.due):
        row, change = trail.due_rows[due], trail.due_changes[due]
        nudge(
            network, weights, sums, tuning.coherent, trail.places, row, change, other.places, later
        )
    trail.due = 0

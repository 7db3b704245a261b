"""Each update rule on a game of one move, worked out on paper.

The network is the one cell 0, so a board's value is twice the sum of its four corners' weights,
and at rate 0.8 each look-up moves by a tenth of the error. Every weight starts at 1, so V = 8.
"""

import numba
import numpy as np
import pytest

from tui2048 import Board
from tui2048.agents.ntuple.network import Network
from tui2048.agents.td import backward_kernels, forward_kernels, lane_kernels, replay_kernels
from tui2048.engine.rules.variant import VARIANTS

pytestmark = pytest.mark.kernel

#: Only left and right are legal; they tie, and right comes first. Then any spawn ends the game.
LAST_MOVE = Board.parse("8 8 32 64 / 32 64 128 256 / 64 128 256 32 / 512 32 64 1024")


def changes(order, state, *, rate=0.8, coherent=False, value_lost=False, **sizes):
    """How each tile's weight changed over the game."""
    network = Network.parse("0", VARIANTS["2048"], state=state, value_lost=value_lost)
    weights, sums = np.ones(network.size, np.float32), np.zeros(network.size, np.uint64)
    rules = np.zeros(1, lane_kernels.TUNING)
    rules["rate"], rules["horizon"], rules["trail_mask"] = rate / 8, 1, 1
    rules["coherent"] = coherent
    teams, lanes = np.zeros(1, lane_kernels.team_type(network)), np.zeros(1, lane_kernels.LANE)
    lanes["board"], lanes["playing"] = list(LAST_MOVE.codes), True
    if order is not replay_kernels:
        look_ahead(network, weights, teams, lanes)
    started = np.zeros(1, np.int64)
    order.train(
        network, weights, sums, rules, started, teams, lanes, order.new_store(network, **sizes), 99
    )
    assert (teams["moves"], teams["scores"][0, 0]) == (1, 16)
    tiles = network.variant.tiles
    return {tiles[code]: weight - 1 for code, weight in enumerate(weights.tolist()) if weight != 1}


@numba.njit
def look_ahead(network, weights, teams, lanes):
    lane_kernels.look_ahead(network, weights, teams[0], lanes[0])


@pytest.mark.parametrize("order", [forward_kernels, backward_kernels], ids=["forward", "backward"])
def test_the_last_after_state_moves_towards_0(order):
    # The corners after the slide are empty, 64, 512 and 1024. The error is 0 - 8.
    assert changes(order, "after") == pytest.approx(dict.fromkeys([0, 64, 512, 1024], 2 * -0.8))


@pytest.mark.parametrize("order", [forward_kernels, backward_kernels], ids=["forward", "backward"])
def test_the_last_state_moves_towards_its_reward(order):
    # The corners before the slide are 8, 64, 512 and 1024. The error is 16 + 0 - 8.
    assert changes(order, "before") == pytest.approx(dict.fromkeys([8, 64, 512, 1024], 2 * 0.8))


@pytest.mark.parametrize("order", [forward_kernels, backward_kernels, replay_kernels])
def test_a_lost_board_that_is_asked_about_moves_towards_0(order):
    # Only the lost board has a spawn in a corner, and only the board before it an 8. At so low a
    # rate the errors stay 0 - 8 and 16 - 8, however often replay draws them.
    found = changes(order, "before", rate=1e-4, value_lost=True)
    spawn = found.get(2) or found[4]
    assert spawn < 0 < found[8]
    assert spawn == pytest.approx(-found[8], rel=0.3 if order is replay_kernels else 0.01)


def test_coherence_gives_the_full_rate_while_errors_agree():
    assert changes(forward_kernels, "after", coherent=True) == changes(forward_kernels, "after")


def test_replay_learns_five_batches_of_32_from_its_one_memory():
    # A batch applies the same error 32 times, so at rate 1/128 it closes half of it: each of 8
    # look-ups moves by error/1024, and each corner's weight is both changed and read twice.
    # After five batches V has gone 31/32 of the way from 8 to 16, an eighth for each weight.
    expected = dict.fromkeys([8, 64, 512, 1024], 31 / 32)
    assert changes(replay_kernels, "before", rate=1 / 128) == pytest.approx(expected)


def test_replay_takes_other_sizes():
    # Two batches of 16 at rate 1/64 each close half of the error.
    found = changes(replay_kernels, "before", rate=1 / 64, capacity=7, batches=2, batch=16)
    assert found == pytest.approx(dict.fromkeys([8, 64, 512, 1024], 3 / 4))

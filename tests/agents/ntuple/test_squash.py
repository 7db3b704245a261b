"""Networks whose sum of weights is bent into the range of values."""

import numpy as np
import pytest

from tui2048 import Board, InputError, evaluate, load_model, train
from tui2048.agents.training.presets import Presets

BOARD = Board.parse("2 4 0 0/8 16 0 0/0 2 0 0/64 0 0 128")
CEILING = 200
SQUASHED = {"network": "0123 4567", "squash": True, "discount": 1 - 1 / CEILING}
RUN = {"threads": 1, "seed": 1, **SQUASHED}


def by_hand(model, board):
    """The formula of the manual."""
    grid = np.reshape(list(board.codes), (4, 4))
    images = [np.rot90(each, turns) for each in (grid, grid.T) for turns in range(4)]
    total = sum(own[tuple(image[row])] for image in images for row, own in enumerate(model.weights))
    x = 7 * total / CEILING
    return CEILING * (1 + x / np.sqrt(1 + x * x)) / 2


def test_it_learns_and_is_stored_and_searched_by_the_same_value():
    train(games=500, name="bent", **RUN)
    model = load_model("bent")
    assert model.values([BOARD]) == pytest.approx([by_hand(model, BOARD)], rel=1e-4)
    for move in model.agent(depth=1).analyse(BOARD).moves.values():
        worth = 1 + SQUASHED["discount"] * by_hand(model, move.board)
        assert move.value == pytest.approx(worth, rel=1e-2)
    assert evaluate(model, 100).mean > 5000
    with pytest.raises(InputError, match="can't change"):
        train(resume=True, name="bent", squash=False, games=1)


@pytest.mark.parametrize(
    "change",
    [{"objective": "score"}, {"discount": 1}, {"state": "before"}, {"size": "3x3"}],
    ids=str,
)
def test_a_presets_squash_gives_way_but_one_that_is_asked_for_is_refused(change):
    assert not Presets().recipe("default", change).squash
    with pytest.raises(InputError, match="--squash needs"):
        Presets().recipe("default", {**change, "squash": True})


def test_a_network_of_ones_own_is_a_plain_sum_unless_one_asks():
    assert [Presets().recipe("default", own).large for own in ({}, {"large": 6})] == [7, 6]
    assert Presets().recipe("default", {"network": "6x6-3x8"}).large == 7
    assert Presets().recipe("default", {}).squash
    assert not Presets().recipe("default", {"network": "4x6"}).squash
    assert not Presets().recipe("default", {"size": "3x4"}).squash
    assert Presets().recipe("default", {"network": "4x6", "squash": True}).squash

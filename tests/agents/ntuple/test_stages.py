"""Multi-stage TD."""

import numpy as np
import pytest

from tui2048 import Board, InputError, evaluate, train

EARLY = Board.parse("2 4 0 0/8 16 0 0/0 0 0 0/0 0 0 128")
LATE = EARLY.place(15, 8)
ROWS = {"network": "0123 4567", "threads": 1, "seed": 1}


def by_hand(tables, board):
    grid = np.reshape(list(board.codes), (4, 4))
    images = [np.rot90(each, turns) for each in (grid, grid.T) for turns in range(4)]
    return sum(table[tuple(image[row])] for image in images for row, table in enumerate(tables))


def test_a_board_is_valued_by_the_weights_of_its_stage():
    model = train("td-after", stages=256, games=3000, **ROWS)
    first, second = model.weights[:2], model.weights[2:]
    expected = by_hand(first, EARLY), by_hand(second, LATE)
    assert model.values([EARLY, LATE]) == pytest.approx(expected, rel=1e-4)
    assert by_hand(first, LATE) != pytest.approx(expected[1], rel=0.1)
    assert evaluate(model, 200).mean > 4000


def test_a_stage_that_is_added_starts_from_the_one_before():
    plain = train("td-after", games=500, name="grown", **ROWS)
    before = plain.values([EARLY, LATE])
    grown = train(resume=True, name="grown", stages=[256], games=20, rate=1e-9, threads=1)
    assert (len(grown.weights), grown.values([EARLY, LATE])) == (4, pytest.approx(before, rel=1e-3))
    with pytest.raises(InputError, match="can't change"):
        train(resume=True, name="grown", stages=512, games=1)


@pytest.mark.parametrize("stages", ["100", "4", "512 256", "256 256", "late"])
def test_stages_must_be_rising_tiles(stages):
    with pytest.raises(InputError, match="rising tiles"):
        train("td-after", stages=stages, games=1, **ROWS)

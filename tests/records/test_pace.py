"""The moves and time to each tile."""

import json
from pathlib import Path

import pytest

from tui2048 import Direction, Game, InputError
from tui2048.engine.record import Milestone
from tui2048.records.pace import Pace

from helpers import row


def game_with_an_8():
    game = Game(board=row(4, 4), seed=1)
    game.notes.seconds = 2.5
    game.move(Direction.LEFT)
    game.note_milestone()
    return game


def test_a_new_tile_is_noted_stored_and_forgotten_on_undo(tmp_path):
    game = game_with_an_8()
    game.save(tmp_path / "game.json")
    assert Game.load(tmp_path / "game.json").notes.milestones == ((8, 1, 2.5),)
    game.undo()
    game.note_milestone()
    assert game.notes.milestones == ()


@pytest.mark.parametrize("stored", ["8", [8], [[8, 1]], [[8, 1, "soon"]], [[8, -1, 0]]])
def test_a_record_with_odd_milestones_is_refused(stored):
    record = json.loads(json.dumps(game_with_an_8().record()))
    with pytest.raises(InputError, match="milestones"):
        Game.from_record(record | {"milestones": stored}, Path("game.json"))


def test_the_fewest_moves_and_the_least_time_may_be_of_two_games():
    quick, thrifty = [Milestone(64, 50, 20.0)], [Milestone(64, 40, 90.0)]
    pace = Pace([quick, thrifty, [Milestone(64, 60, 0)]])
    assert pace.to_json() == [{"tile": 64, "moves": 40, "seconds": 20.0}]
    assert pace.rows(quick) == [("64", "50", "40", "*0:20", "0:20")]

"""Files as format version 1 wrote them. Every later release must open them whole."""

import shutil
from pathlib import Path

import pytest

from tui2048 import Board, Direction, Game, load_agent
from tui2048.agents.models.file import read_info
from tui2048.storage.tables import BEST_SCORES, CHOSEN_MODELS

from helpers import UNTIDY

VERSION_1 = Path(__file__).parent.parent / "formats" / "1"


def test_a_game_replays_to_its_score():
    game = Game.load(VERSION_1 / "game.json")
    assert (game.move_count, game.score, game.notes.hints) == (60, 448, 2)


def test_the_settings_and_best_scores_are_read(home):
    shutil.copytree(VERSION_1, home)
    assert (CHOSEN_MODELS.get("2048"), BEST_SCORES.get("2584")) == ("mine", 1234)


@pytest.mark.parametrize("name", ["checkpoint", "packed"])
def test_a_model_gives_the_values_that_it_did(name):
    path = VERSION_1 / f"{name}.safetensors"
    analysis = load_agent("ntuple", model=path, depth=1).analyse(Board.parse(UNTIDY))
    assert read_info(path).total_games == 5
    assert analysis.moves[Direction.LEFT].value == pytest.approx(5.4295, abs=0.001)

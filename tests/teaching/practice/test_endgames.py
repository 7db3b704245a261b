"""Rounds of the endgame trainer."""

import pytest

from tui2048 import Game
from tui2048.agents.tables.file import TableFile
from tui2048.records.progress import Progress
from tui2048.storage import rounds
from tui2048.storage.rounds import Round
from tui2048.teaching.practice.endgames import Attempt

from helpers import SMALL_ENDGAME


@pytest.fixture
def table(endgame_table):
    return TableFile(endgame_table)


def test_perfect_play_keeps_the_whole_chance(table):
    attempt, choices = Attempt.dealt(SMALL_ENDGAME, table, seed=1), 0
    while attempt.analysis is not None:
        choices += len(attempt.allowed) > 1
        attempt.play(attempt.analysis.best)
    assert attempt.round == Round(True, 1.0, attempt.game.move_count, choices)


def test_a_worse_move_keeps_its_share_of_the_chance_and_ends_the_streak(table):
    attempt = Attempt(SMALL_ENDGAME, table, Game(seed=1, board=SMALL_ENDGAME.start))
    while attempt.kept == 1:
        chances = {move: attempt.analysis.moves[move].value for move in attempt.allowed}
        attempt.play(min(chances, key=chances.get))
    assert attempt.kept == pytest.approx(min(chances.values()) / max(chances.values()))
    assert attempt.streak == 0


def test_starts_vary_and_each_has_a_choice_and_good_hope(table):
    dealt = [Attempt.dealt(SMALL_ENDGAME, table, seed) for seed in range(20)]
    assert len({each.game.board for each in dealt}) > 15
    assert all(len(each.allowed) > 1 and each.chance > 0.9 for each in dealt)
    assert not any(each.is_aided for each in dealt)


def test_progress_sets_the_last_ten_rounds_against_the_ten_before():
    played = [
        Round(False, 0.1, 9, 2),
        *[Round(False, 0.5, 9, 3)] * 10,
        *[Round(True, 1, 9, 9)] * 10,
    ]
    assert Progress("L3-256", played).row == ("L3-256", "21", "10", "50.0%", "100.0%", "9")


def test_rounds_are_stored_and_shown(run):
    rounds.add("L3-256", Round(True, 0.75, 90, 30))
    (listed,) = run("stats", "--json").json["endgames"]
    assert listed.items() >= {"name": "L3-256", "made": 1, "kept_lately": 0.75}.items()
    assert "75.0%" in run("stats").out

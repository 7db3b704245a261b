"""Reviews that are kept, left and taken up again."""

import shutil
import signal
from itertools import islice

import pytest

from tui2048 import load_agent, review
from tui2048.agents.base import Stop
from tui2048.roster.choice import AgentChoice
from tui2048.teaching.reviews.grading import Grading

from helpers import played

USUAL = AgentChoice()


@pytest.fixture(scope="module")
def game():
    return played(load_agent("random", seed=1))


def graded(game, choice=USUAL, moves=None):
    kept = Grading(game, choice)
    steps = kept.run(Stop())
    list(islice(steps, moves))
    steps.close()
    return kept


@pytest.mark.parametrize("choice", [USUAL, AgentChoice(level="best")], ids=["level", "best"])
def test_a_kept_review_says_all_that_a_fresh_one_does(game, choice):
    fresh = graded(game, choice).review().to_json()
    kept = Grading(game, choice)
    assert kept.is_complete
    assert kept.review().to_json() == fresh


def test_a_review_that_was_left_goes_on_to_the_same_end(game, home):
    graded(game, moves=30)
    assert len(Grading(game, USUAL).verdicts) == 30
    resumed = graded(game).review().to_json()
    shutil.rmtree(home / "cache")
    assert resumed == review(game).to_json()


def test_a_game_that_went_another_way_keeps_the_verdicts_that_it_shares(game):
    graded(game)
    other = game.copy()
    while other.move_count > 40:
        other.undo()
    assert any(other.move(move) for move in other.board.legal_moves if move != game.moves[40])
    assert len(Grading(other, USUAL).verdicts) == 40


@pytest.mark.parametrize("choice", [AgentChoice(level=4096), AgentChoice("greedy")])
def test_another_standard_takes_no_kept_verdict(game, choice):
    graded(game, moves=5)
    assert Grading(game, choice).verdicts == []


def test_a_damaged_review_is_graded_again(game, home):
    graded(game, moves=5)
    (path,) = home.glob("cache/reviews/*")
    path.write_bytes(path.read_bytes()[:-9])
    assert Grading(game, USUAL).verdicts == []


def test_the_command_prints_what_it_has_on_ctrl_c(game, run, tmp_path, monkeypatch):
    run_grading = Grading.run

    def interrupted(*given):
        for done in run_grading(*given):
            if done == 10:
                signal.raise_signal(signal.SIGINT)
            yield done

    game.save(tmp_path / "game.json")
    monkeypatch.setattr(Grading, "run", interrupted)
    result = run("review", tmp_path / "game.json")
    assert (result.status, "Stopped after" in result.out) == (130, True)
    assert "Accuracy" in result.out
    whole = run("review", tmp_path / "game.json", "--json").json
    assert (whole["complete"], len(whole["moves"])) == (True, game.move_count)

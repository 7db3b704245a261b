"""The endgame trainer."""

import shutil

import pytest

from tui2048.app.screens.learn.endgame import EndgameScreen
from tui2048.app.screens.learn.lesson import LessonScreen
from tui2048.storage import puzzles, rounds
from tui2048.teaching.practice.lessons import all_lessons

from helpers import SMALL_ENDGAME


@pytest.fixture(autouse=True)
def same_deal(monkeypatch):
    monkeypatch.setattr("tui2048.app.screens.learn.endgame.fresh_seed", lambda: 1)


@pytest.fixture
def trainer(home, endgame_table):
    (home / "tables").mkdir(parents=True)
    shutil.copy(endgame_table, home / "tables")
    return lambda: EndgameScreen(SMALL_ENDGAME)


def worst(attempt):
    return min(attempt.allowed, key=lambda move: attempt.analysis.moves[move].value)


async def test_a_formation_is_chosen_solved_and_played_into_the_records(running, play):
    async with running(play()) as app:
        await app.press("6", "left", "enter")
        await app.shows("L3-256 to be solved first")
        await app.press("home", "enter")
        await app.until(lambda: app.page.attempt)
        attempt = app.page.attempt
        while attempt.analysis is not None:
            app.page.action_move(attempt.analysis.best)
        await app.shows("That makes 32!")
        await app.press("5", *["space"] * 5)
        await app.shows("L3-32 1 1 – 100.0%")


async def test_an_error_is_graded_shown_again_and_kept_as_a_puzzle(running, trainer):
    async with running(trainer) as app:
        attempt = app.page.attempt
        while not attempt.verdicts or attempt.verdicts[-1].grade.is_sound:
            before = attempt.game.board
            app.page.action_move(worst(attempt))
        await app.press("f")
        assert app.page.table.board_view.board == before
        await app.shows("Here you played")
    assert [each.board for each in puzzles.load("2048")] == [before]


async def test_a_round_with_help_is_left_out_of_the_records(running, trainer, monkeypatch):
    monkeypatch.setattr("tui2048.app.screens.learn.endgame._SECONDS_A_PERFECT_MOVE", 0.01)
    async with running(trainer) as app:
        await app.press("space")
        await app.shows("Exact chance of 32")
        await app.press("p")
        await app.shows("That makes 32!")
    assert rounds.load() == {}


async def test_the_block_lesson_leads_to_the_trainer(running, play, monkeypatch):
    lesson = all_lessons()[-1]
    monkeypatch.setattr(type(lesson), "is_done", lambda *_: True)
    async with running(play()) as app:
        await app.app.push_screen(LessonScreen(lesson))
        await app.press("enter")
        await app.shows("L3-256")

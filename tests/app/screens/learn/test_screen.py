"""Lessons and drills."""

import threading

from tui2048.app.board.view import BoardView
from tui2048.engine.support import compiling
from tui2048.roster.choice import AgentChoice
from tui2048.storage import course
from tui2048.teaching.hints.judge import Judge


async def test_a_lesson_refuses_a_mistake_is_finished_and_stays_ticked(running, play):
    async with running(play()) as app:
        await app.press("6")
        await app.shows("0 of 8 done")
        await app.press("enter", "up")
        await app.shows("Not up.")
        page = app.page
        assert page.game.move_count == 0
        while not page.lesson.is_done(page.game):
            await app.until(lambda: page.verdicts)
            page.action_move(page.lesson.advice_in(page.verdicts).move)
        await app.shows("Lesson done!")
        await app.press("enter")
        await app.shows("The anchor row")
        await app.press("escape")
        await app.shows("1 of 8 done")
    assert course.finished() == {"corner"}


async def test_a_drill_sets_a_board_and_explains_the_trap(running, play):
    async with running(play(choice=AgentChoice())) as app:
        await app.press("6", "right", "right", "down", "enter")
        await app.shows("for the answer")
        assert app.page.query_one(BoardView).board == app.page.practice.puzzle.board
        await app.press("space")
        await app.shows("The trap is")


async def test_a_lesson_is_played_while_its_judge_compiles(running, play, monkeypatch):
    compiled = threading.Event()

    def prepare(*_):
        compiling.begin()
        compiled.wait(60)

    monkeypatch.setattr(Judge, "prepare", prepare)
    async with running(play()) as app:
        await app.press("6", "enter")
        await app.shows("unchecked")
        await app.press("up")
        assert app.page.game.move_count == 1
        compiled.set()

"""Lessons and drills."""

from tui2048.app.board.view import BoardView
from tui2048.storage import course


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
            page.action_move(page.lesson.hint(page.verdicts))
        await app.shows("Lesson done!")
        await app.press("enter")
        await app.shows("The anchor row")
        await app.press("escape")
        await app.shows("1 of 8 done")
    assert course.finished() == {"corner"}


async def test_a_drill_sets_a_board_and_explains_the_trap(running, play):
    async with running(play()) as app:
        await app.press("6", "right", "down", "enter")
        await app.shows("for the answer")
        assert app.page.query_one(BoardView).board == app.page.practice.puzzle.board
        await app.press("space")
        await app.shows("The trap is")

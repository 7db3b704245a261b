import pytest
from textual import events

from tui2048 import Board
from tui2048.app.board.view import BoardView
from tui2048.storage import settings

from helpers import UNTIDY, row


@pytest.fixture(autouse=True)
def quick_hints():
    settings.store(hint_agent="greedy")


async def test_a_position_is_typed_cell_by_cell(running, play):
    async with running(play()) as app:
        await app.press(
            *"4x", "2", "space", *"128", "space", "4", "backspace", "right", "8", "enter"
        )
        assert app.page.sandbox.board == row(2, 128, 0, 8)
        await app.shows("Best:")


async def test_a_position_is_clicked_together(running, play):
    async with running(play()) as app:
        await app.press("4", "x")
        for offset, button in [((5, 2), 1), ((5, 2), 1), ((16, 2), 3)]:
            await app.pilot.click(BoardView, offset, button=button)
        assert app.page.sandbox.board == row(4, 131072)


async def test_a_board_is_pasted_and_a_bad_one_is_refused(running, play):
    async with running(play()) as app:
        await app.press("4")
        for text in (UNTIDY.replace(" / ", "\r"), "2 2 3"):
            app.app.post_message(events.Paste(text))
        await app.until(lambda: app.notices)
        assert app.page.sandbox.board == Board.parse(UNTIDY)
        assert "Found 3 cells" in app.notices[0]


async def test_a_whole_board_is_typed_on_one_line(running, play):
    async with running(play()) as app:
        await app.press("4", "slash", "x", "enter")
        assert "Found 1 cell" in app.text
        await app.press("backspace", *"1100000000000000", "enter")
        assert app.page.sandbox.board == row(2, 2)


async def test_each_spawn_is_placed_by_hand_and_can_be_undone(running, play):
    async with running(play()) as app:
        await app.press("4", "x", "2", "space", "2", "enter", "left")
        assert "Where did the new tile come?" in app.text
        await app.press("right", "4")
        assert app.page.sandbox.board == row(4, 0, 4)
        await app.press("u", "u")
        assert app.page.sandbox.board == row(2, 2)
        await app.press("p")
        assert (app.page, app.screen.game.start) == (app.screen, row(2, 2))


async def test_it_opens_on_the_current_game_and_digits_change_screens(running, play):
    async with running(play(UNTIDY)) as app:
        await app.press("4")
        assert app.page.sandbox.board == Board.parse(UNTIDY)
        await app.press("5")
        assert app.page.place == "records"


async def test_a_position_is_turned_mirrored_and_copied_with_its_locks(running, play):
    async with running(play("512 256 128 2 / 0 0 0 4 / 0 0 0 0 / 0 0 0 0")) as app:
        await app.press("4")
        app.page.sandbox.lock_from(128)
        await app.press("m", "c")
        assert app.app.clipboard == "2 x x x / 4 0 0 0 / 0 0 0 0 / 0 0 0 0"
        await app.press("t", "y")
        assert app.app.clipboard == "0021000f000f000f"
        await app.press("u", "u")
        assert app.page.sandbox.locked == (0, 1, 2)


async def test_a_new_tile_is_placed_at_random(running, play):
    async with running(play("2 0 0 0 / 0 0 0 0 / 0 0 0 0 / 0 0 0 0")) as app:
        await app.press("4", "right", "n")
        sandbox = app.page.sandbox
        assert (sum(sandbox.board.tiles) in (4, 6), sandbox.awaits_spawn) == (True, False)

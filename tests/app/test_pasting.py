"""Whatever is pasted or dropped opens, on any screen."""

import pytest
from textual import events

from tui2048 import Board
from tui2048.app.board.view import BoardView

from helpers import TRAP, UNTIDY
from replay_writers import a_game, verse

GAME = a_game(moves=6)


async def paste(app, text):
    app.app.post_message(events.Paste(text))
    await app.pilot.pause()


async def test_a_dropped_file_opens_however_the_terminal_writes_its_path(running, play, tmp_path):
    (path := tmp_path / "game 3.vrs").write_text(verse(GAME), "utf-8")
    escaped = path.as_posix().replace(" ", "\\ ") + " "
    async with running(play()) as app:
        for text in (str(path), f"'{path}'", escaped, path.as_uri()):
            await paste(app, text)
            await app.until(lambda: getattr(app.page, "game", None) and app.page is not app.screen)
            assert app.page.game.boards == GAME.boards
            await app.press("1")


@pytest.mark.parametrize(
    "keys", [[], ["5"], ["9"], ["right"]], ids=["play", "page", "dialog", "end"]
)
async def test_a_board_opens_on_the_analysis_board(running, play, keys):
    async with running(play(TRAP)) as app:
        await app.press(*keys)
        await paste(app, UNTIDY)
        await app.shows("Analysis board")
        assert app.page.query_one(BoardView).board == Board.parse(UNTIDY)


async def test_a_boards_file_opens_at_its_own_size(running, play, tmp_path):
    (tmp_path / "board.txt").write_text("2 4 8\n0 0 0\n0 2 0\n")
    async with running(play()) as app:
        await paste(app, str(tmp_path / "board.txt"))
        await app.shows("Analysis board")
        assert app.page.query_one(BoardView).board.tiles == (2, 4, 8, 0, 0, 0, 0, 2, 0)


async def test_what_cannot_be_opened_says_why(running, play, tmp_path):
    causes = {"/no/such.vrs": "no game or file", str(tmp_path): "folder", "2 4 8": "3 cells"}
    async with running(play()) as app:
        for text, cause in causes.items():
            await paste(app, text)
            await app.until(lambda cause=cause: cause in " ".join(app.notices))
        assert app.page is app.screen


async def test_boards_that_are_pasted_in_turn_become_a_game(running, play):
    async with running(play()) as app:
        for board in GAME.boards:
            await paste(app, board.line)
        await app.shows("Your game has 6 moves")
        await app.press("r")
        await app.until(lambda: getattr(app.page, "review", None))
        assert app.page.game.boards == GAME.boards
        await app.press("escape")
        await paste(app, UNTIDY)
        await app.until(lambda: "a new game starts here" in " ".join(app.notices))

"""What the screens show, beyond their snapshots."""

import re

import pytest

from tui2048 import Board, Direction, Game, load_agent
from tui2048.app.board.orientation import Orientation
from tui2048.app.board.view import BoardView
from tui2048.app.widgets.top_bar import PLACES, digit_of

from helpers import TRAP, lost, played, put_away, row

ORIENTATIONS = [Orientation(turns, mirrored) for turns in range(4) for mirrored in (False, True)]


@pytest.mark.parametrize("orientation", ORIENTATIONS)
def test_a_move_on_the_shown_board_is_the_same_move_in_the_game(orientation):
    board = Board.parse("2 2 4 0 / 0 8 8 16 / 2 0 4 16 / 32 0 0 64")
    for shown in Direction:
        after = board.slide(orientation.in_game(shown))[0]
        assert orientation.board(board).slide(shown)[0] == orientation.board(after)


def test_a_board_that_is_not_square_turns_half_way_round():
    board = Game("2048", size="2x3", seed=1).board
    assert Orientation().turned(board).board(board).codes == board.codes[::-1]


async def test_a_turned_or_mirrored_board_leaves_the_game_as_it_was(running, play):
    async with running(play(row(2, 4))) as app:
        view = app.screen.query_one(BoardView)
        await app.press("m")
        assert (view.board, app.screen.game.board) == (row(0, 0, 4, 2), row(2, 4))
        await app.press("m", "o")
        assert view.board == Board.parse("0 0 0 2 / 0 0 0 4 / 0 0 0 0 / 0 0 0 0")
        await app.press("left")
        assert app.screen.game.moves == (Direction.DOWN,)


async def test_a_merge_shows_its_points(running, play):
    async with running(play(row(64, 64))) as app:
        await app.press("left")
        assert "+128" in app.text


async def test_the_ending_hides_no_number(running, play):
    async with running(play(TRAP)) as app:
        await app.press("right")
        assert "Game over" in app.text
        for tiles in app.screen.game.board.line.split("/"):
            assert re.search(r"\D+".join(tiles.split()), app.text)


async def test_a_digit_leads_on_from_every_screen_and_no_text_touches_an_edge(running, play):
    put_away(lost())
    put_away(played(load_agent("greedy"), 20))
    async with running(play()) as app:
        for place in [*reversed(PLACES), "settings", "records"]:
            await app.press(digit_of(place))
            await app.until(lambda place=place: f".{place}." in type(app.page).__module__)
            for line in app.text.splitlines():
                assert not (line[0].isalnum() or line[-1].isalnum()), line


async def test_a_digit_leaves_the_ending(running, play):
    async with running(play(TRAP)) as app:
        await app.press("right", digit_of("records"))
        await app.shows("History")


async def test_the_records_show_the_way_to_each_tile(running, play):
    async with running(play()) as app:
        await app.press(*"asdw" * 3)
        tile, moves, _ = app.screen.game.notes.milestones[-1]
        await app.press("5")
        await app.until(lambda: app.page.is_complete)
        await app.press(*["space"] * 3)
        await app.shows(f"{tile} *{moves} {moves}")

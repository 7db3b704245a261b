import pytest
from rich.color import ColorSystem

from tui2048 import Board, Direction, Game
from tui2048.app.board import motion
from tui2048.app.board.digits import face
from tui2048.app.board.geometry import SIZES, Tile
from tui2048.app.board.view import BoardView
from tui2048.app.theme import PALETTES, tile_colours
from tui2048.engine.rules.variant import VARIANTS
from tui2048.storage import settings

from helpers import UNTIDY, row

SYSTEMS = [ColorSystem.TRUECOLOR, ColorSystem.EIGHT_BIT, ColorSystem.STANDARD]


def brightness(colour):
    """WCAG 2's relative luminance, plus its 0.05."""
    linear = [
        value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4
        for value in colour.get_truecolor().normalized
    ]
    return 0.05 + 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("theme", settings.THEMES)
@pytest.mark.parametrize("system", SYSTEMS, ids=lambda system: system.name)
def test_every_tile_of_both_games_has_a_contrast_of_four_and_a_half(theme, system):
    assert list(PALETTES) == list(settings.THEMES)
    for code in range(1, max(variant.top_code for variant in VARIANTS.values()) + 1):
        darker, lighter = sorted(map(brightness, tile_colours(theme, code, system)))
        assert lighter / darker >= 4.5


@pytest.mark.parametrize("tile", SIZES, ids=str)
@pytest.mark.parametrize("outlined", [False, True])
def test_every_number_fits_every_size_of_tile(tile, outlined):
    numbers = {str(number) for variant in VARIANTS.values() for number in variant.tiles}
    faces = {face(number, tile, outlined) for number in numbers}
    assert len(faces) == len(numbers)
    assert {(len(line), len(lines)) for lines in faces for line in lines} == {tile}


def test_tiles_slide_and_then_a_merged_one_swells_and_the_new_one_grows():
    tile, after = Tile(9, 3), row(4, 0, 0, 2)
    move = motion.Motion(row(0, 2, 0, 2), Direction.LEFT, after)
    columns = [[sprite.x for sprite in move.sprites(tile, share)] for share in (0, 0.3, 0.549)]
    assert (columns[0], columns[2]) == ([13, 35], [2, 2])
    assert 2 < columns[1][0] < 13
    assert [sprite.size for sprite in move.sprites(tile, 0.9)] == [(11, 3), (5, 1)]


@pytest.mark.parametrize("animation", [True, False])
async def test_keys_during_a_slide_are_all_played(running, play, monkeypatch, animation):
    monkeypatch.setattr(motion, "SECONDS", 1000)
    settings.store(animation=animation)
    expected = Game(seed=1)
    for direction in Direction:
        expected.move(direction)
    async with running(play()) as app:
        await app.press(*"wdsa")
        view = app.screen.query_one(BoardView)
        assert (view.board, view.motion is not None) == (expected.board, animation)


async def test_a_blocked_move_flashes_its_wall(running, play, monkeypatch):
    monkeypatch.setattr("tui2048.app.board.view._CUE_SECONDS", 1000)
    async with running(play(row(2, 4))) as app:
        await app.press("up")
        assert "▀" * 40 in app.text
        await app.press("down")
        assert "▀" not in app.text


@pytest.mark.parametrize(
    ("end", "move"), list(zip([(20, 2), (30, 9), (22, 14), (8, 8)], Direction, strict=True))
)
async def test_dragging_slides_the_tiles(running, play, end, move):
    async with running(play(UNTIDY)) as app:
        await app.pilot.mouse_down(BoardView, (20, 8))
        await app.pilot.mouse_up(BoardView, end)
        await app.pilot.pause()
        assert app.screen.game.moves == (move,)


async def test_the_board_grows_and_the_panels_give_way_before_it(running, play):
    async with running(play()) as app:
        seen = []
        for size in [(160, 50), (80, 24), (60, 22), (40, 14), (30, 10), (80, 24)]:
            await app.pilot.resize_terminal(*size)
            await app.pilot.pause()
            width = app.screen.query_one(BoardView).region.width
            seen.append((width, "Moves" in app.text, "at least" in app.words))
        usual = (46, True, False)
        small = [(46, False, False), (38, False, False), (0, False, True)]
        assert seen == [(94, True, False), usual, *small, usual]


async def test_without_colour_tiles_have_outlines(running, play, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with running(play(Board.parse(UNTIDY))) as app:
        assert "│ 128 │" in app.words

"""Other sizes, odds and goals in the app."""

from itertools import product

import pytest

from tui2048 import Game
from tui2048.app.board.digits import shortened
from tui2048.app.board.geometry import fit_layout
from tui2048.engine.rules.size import Size
from tui2048.engine.rules.variant import get_variant
from tui2048.roster.choice import AgentChoice
from tui2048.storage import records, scores, settings

from helpers import put_away


def test_every_size_fits_beside_the_panels_and_grows():
    for size in map(Size._make, product(range(2, 9), repeat=2)):
        usual, large = fit_layout(47, 19, size), fit_layout(127, 45, size)
        assert usual.tile.width >= 4 and large.tile >= usual.tile and large.tile.height >= 3
        assert [usual.cell_at(*usual.corner(cell)) for cell in range(size.cells)] == [
            *range(size.cells)
        ]


@pytest.mark.parametrize("name", ["2048", "2584"])
def test_shortened_numbers_fit_and_differ(name):
    tiles = get_variant(name, "8x8").tiles
    labels = {shortened(tile, 4) for tile in tiles}
    assert len(labels) == len(tiles) and max(map(len, labels)) == 4
    assert (shortened(16384, 4), shortened(16384, 5), shortened(17711, 4)) == (
        "16k",
        "16384",
        "18k",
    )


async def test_the_new_game_dialog_chooses_rules_which_are_remembered(running, play):
    async with running(play()) as app:
        await app.press(
            *"wdsa", "n", "down", "left", "down", "right", "down", "right", "down", "left", "enter"
        )
        assert app.page.game.variant == get_variant("2048", "3x5", 0.2, 1024)
        await app.shows("Make 1024!")
    assert settings.load().rules == get_variant("2048", "3x5", 0.2, 1024)


async def test_the_settings_choose_a_size_and_each_keeps_its_game(running, play):
    async with running(play()) as app:
        await app.press(*"wdsa")
        board = app.page.game.board
        await app.press("9", *["down"] * 8, "right", "escape")
        assert app.page.game.variant.size == (5, 4)
        await app.press("9", *["down"] * 8, "left", "escape")
        assert app.page.game.board == board


async def test_the_largest_board_has_undo_hints_and_a_review(running, play):
    settings.store(hint_agent="dqn", think_ms=20, details=True)
    async with running(play(choice=AgentChoice(), variant=get_variant("2048", "8x8"))) as app:
        await app.press(*"wdsau", "space")
        await app.shows("expectimax, depth")
        await app.press("v")
        await app.shows("Accuracy")
        await app.press("right")
        await app.shows("Move 1 of 3")


def test_records_and_best_scores_are_kept_apart():
    rules = [get_variant("2048", *each) for each in [(), ("3x3",), ("3x3", 0.5), ("3x3", 0.5, 64)]]
    games = [Game(each, seed=1) for each in rules]
    for number, game in enumerate(games, 1):
        for move in [0, 1, 2, 3] * 2 * number:
            game.move(move)
        put_away(game)
    for game in games:
        assert [entry.score for entry in records.entries(game.variant.key)] == [game.score]
        assert scores.best(game.variant.key) == game.score

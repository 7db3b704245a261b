from tui2048.app.widgets.top_bar import TopBar
from tui2048.storage import settings


async def test_each_setting_takes_effect_and_is_remembered(running, play):
    async with running(play()) as app:
        await app.press("9", *["right", "down"] * 6, "escape")
        assert (app.app.theme, app.page.game.variant.name) == ("classic", "2584")
    assert settings.load() == settings.Settings("classic", False, "2584", "ntuple", 500, "grades")
    async with running(play()) as app:
        assert (app.app.theme, app.app.animates) == ("classic", False)


async def test_each_variant_keeps_its_game(running, play):
    async with running(play()) as app:
        await app.press(*"wdsa")
        board = app.page.game.board
        await app.press(*["9", "down", "down", "right", "escape"] * 2)
        assert app.page.game.board == board


async def test_the_hint_agent_is_the_chosen_one(running, play):
    async with running(play()) as app:
        await app.press("9", "down", "down", "down", "left", "escape", "space")
        await app.shows("random, depth 1")
        assert app.page.hints.advice.move is not None


async def test_the_top_bar_can_be_clicked(running, play):
    async with running(play()) as app:
        await app.pilot.click(TopBar, (app.text.index("Records"), 0))
        await app.pilot.pause()
        assert app.page.place == "records"

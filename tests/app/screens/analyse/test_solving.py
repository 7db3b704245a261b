"""Solving from the app."""

from textual import events

from tui2048 import Board, Direction
from tui2048.app.screens.analyse.screen import AnalyseScreen
from tui2048.engine.rules.variant import get_variant
from tui2048.roster.choice import AgentChoice
from tui2048.runs import solving


async def test_a_game_is_solved_on_offer_while_play_goes_on(running, play, monkeypatch):
    monkeypatch.setattr(solving, "AT_ONCE", 0)
    async with running(play(choice=AgentChoice(), variant=get_variant("2048", "2x3"))) as app:
        assert "to solve 2x3" in app.words
        await app.press("x", *"wdsa")
        await app.shows("2x3 is solved")
        await app.press("space")
        await app.shows("exact ─")
        assert app.page.hints.advice.analysis.exact and app.page.game.move_count


async def test_tiles_are_locked_and_a_goal_is_chosen_and_solved(running):
    async with running(lambda: AnalyseScreen(Board())) as app:
        app.page.post_message(events.Paste("x x x x/x x x 128/2 2 0 0/0 0 0 0"))
        await app.until(lambda: app.page.sandbox.locked)
        await app.press("e", "down", "left", "o", "enter", "v")
        assert "Chance of 128" in app.words and "Chance of 256" not in app.words
        await app.press("enter")
        await app.shows("79.303%")
        assert app.page.hints.advice.analysis.moves[Direction.DOWN].unvalued == "unlocks"

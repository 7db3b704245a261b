import pytest

from tui2048 import Board, Game, Limit, load_agent
from tui2048.app.screens import watch as watch_screen
from tui2048.app.screens.watch import WatchScreen
from tui2048.roster import AgentChoice

from helpers import WIN_AND_LOSE


def watch(speed=10, paused=False, agent="greedy", board=None):
    choice = AgentChoice(agent, limit=Limit(1))
    return lambda: WatchScreen(Game(seed=1, board=board), choice, speed, paused)


@pytest.mark.parametrize("speed", [200, 5000])
async def test_the_agent_plays_the_librarys_game_at_any_speed(running, speed):
    expected, agent = Game(seed=1), load_agent("greedy")
    while not expected.is_over:
        expected.move(agent.analyse(expected.board).best)
    async with running(watch(speed)) as app:
        game = app.screen.game
        await app.until(lambda: app.screen.scores)
        assert (game.moves, app.screen.scores[0]) == (expected.moves, expected.score)


async def test_space_pauses_and_goes_on(running):
    async with running(watch(speed=20)) as app:
        await app.press("space")
        await app.pilot.pause(0.3)
        moves = app.screen.game.move_count
        await app.pilot.pause(0.3)
        assert (app.screen.game.move_count, "Paused" in app.text) == (moves, True)
        await app.press("space")
        await app.until(lambda: app.screen.game.move_count > moves + 2)


async def test_each_step_plays_one_move_the_one_shown(running):
    async with running(watch(paused=True)) as app:
        await app.until(lambda: app.screen.analysis)
        shown = app.screen.analysis.best
        await app.press("s", "s", "right")
        await app.until(lambda: app.screen.game.move_count >= 3)
        await app.pilot.pause(0.2)
        assert (app.screen.game.move_count, app.screen.game.moves[0]) == (3, shown)


async def test_faster_and_slower_step_through_the_speeds_and_stop_at_the_ends(running):
    async with running(watch(speed=3, paused=True)) as app:
        await app.press("plus", "plus")
        assert "10 moves/s" in app.text
        await app.press(*["minus"] * 5)
        assert app.screen.speed == 1


async def test_the_agent_can_be_changed_in_mid_game(running):
    async with running(watch(paused=True)) as app:
        await app.press("s")
        await app.until(lambda: app.screen.game.move_count)
        await app.press("a")
        assert "expectimax" in app.text
        await app.press("home", "enter")
        await app.until(lambda: app.screen.analysis)
        assert ("ntuple · coach-2048" in app.text, app.screen.game.move_count) == (True, 1)


async def test_a_new_game_follows_a_loss(running, monkeypatch):
    monkeypatch.setattr(watch_screen, "SECONDS_BETWEEN_GAMES", 0.01)
    async with running(watch(speed=5, board=Board.parse(WIN_AND_LOSE))) as app:
        await app.until(lambda: app.screen.game.seed == 2)
        assert app.screen.scores == [2048]

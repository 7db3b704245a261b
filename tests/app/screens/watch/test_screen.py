import math

import pytest

from tui2048 import Board, Game, Limit, load_agent
from tui2048.app.screens.watch.screen import WatchScreen
from tui2048.roster.choice import AgentChoice

from helpers import TRAP, WIN_AND_LOSE, played


def watch(speed=10, paused=False, agents=("greedy",), board=None):
    choices = [AgentChoice(agent, limit=Limit(1)) for agent in agents]
    return lambda: WatchScreen(Game(seed=1, board=board), choices, speed, paused)


def view(app):
    return app.page.match.views[0]


@pytest.mark.parametrize("speed", [200, math.inf])
async def test_the_agent_plays_the_librarys_game_at_any_speed(running, speed):
    expected = played(load_agent("greedy"))
    async with running(watch(speed)) as app:
        await app.until(lambda: view(app).results)
        assert view(app).results[0] == (expected.score, expected.board.top_tile)


async def test_space_pauses_and_goes_on(running):
    async with running(watch(speed=20)) as app:
        await app.press("space")
        await app.shows("Paused")
        moves = view(app).moves
        await app.pilot.pause(0.3)
        assert view(app).moves == moves
        await app.press("space")
        await app.until(lambda: view(app).moves > moves + 2)


async def test_each_step_plays_one_move_the_one_shown(running):
    async with running(watch(paused=True)) as app:
        await app.until(lambda: view(app).analysis)
        shown = view(app).analysis.best
        await app.press("s", "s", "right")
        await app.shows("Moves 3")
        assert app.page.match.games[0].moves[0] == shown


async def test_faster_and_slower_step_through_the_speeds_and_stop_at_the_ends(running):
    async with running(watch(speed=3, paused=True)) as app:
        await app.press("plus", "plus")
        await app.shows("10 moves/s")
        await app.press(*["minus"] * 5)
        assert app.page.match.speed == 1


async def test_the_agent_can_be_changed_in_mid_game(running):
    async with running(watch(paused=True)) as app:
        await app.press("s")
        await app.until(lambda: view(app).moves)
        await app.press("a")
        assert "ntuple · coach-2048" in app.text
        await app.press("home", "enter")
        await app.shows("coach · coach-2048")
        assert view(app).moves == 1


@pytest.mark.parametrize("agent", ["dqn", "mcts"])
async def test_a_dqn_and_a_tree_search_can_be_watched(running, agent):
    async with running(watch(agents=[agent])) as app:
        await app.until(lambda: view(app).moves > 2)
        assert f"{agent} · " in app.text


async def test_a_new_game_follows_a_loss(running):
    async with running(watch(speed=1000, board=Board.parse(WIN_AND_LOSE))) as app:
        await app.until(lambda: app.page.match.games[0].seed > 1)
        assert view(app).results[0] == (2048, 2048)


async def test_two_agents_race_on_one_seed(running):
    alone = [played(load_agent(name, seed=1)).score for name in ("greedy", "random")]
    async with running(watch(math.inf, agents=("greedy", "random"))) as app:
        await app.until(lambda: sum(app.page.match.wins))
        assert [view.results[0][0] for view in app.page.match.views] == alone


async def test_a_rival_is_chosen_and_dropped(running):
    async with running(watch(paused=True)) as app:
        await app.press("r", "end", "up", "enter")
        await app.shows("B: random")
        await app.press("r", "end", "enter")
        await app.shows("Tiles made")
        assert len(app.page.match.views) == 1


async def test_an_agent_that_fails_says_why(running):
    async with running(watch(agents=["nowhere:Agent"])) as app:
        await app.shows("can't play")
        assert "No module named 'nowhere'" in app.notices[0]


async def test_moves_differ_in_bars_and_words_and_results_show_as_games_end(running):
    async with running(watch(paused=True, agents=["ntuple"], board=Board.parse(TRAP))) as app:
        await app.shows("loses")
        up, right = (line for line in app.text.splitlines() if "↑ up" in line or "→ right" in line)
        assert ("best" in up, up.count("━") > 4, right.count("━")) == (True, True, 0)
    async with running(watch(math.inf)) as app:
        await app.shows("Score, by game")
        assert "games, mean" in app.text and "%" in app.text
        await app.press("a")
        assert "Our strongest player" in app.text

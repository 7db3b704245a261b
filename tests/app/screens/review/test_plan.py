"""From a finished game to its drill, and the records that follow it up."""

from functools import cache

import pytest

import tui2048
from tui2048 import Game, load_agent
from tui2048.app.board.view import BoardView
from tui2048.app.widgets.chart import Graph, Stretch
from tui2048.engine.rules.variant import USUAL
from tui2048.roster.choice import AgentChoice
from tui2048.storage import records
from tui2048.teaching.hints.judge import Judge

from helpers import TRAP, lost, played, put_away, reviewed, row


@cache
def up_and_down():
    """A game of the advice, but for a blunder now and then."""
    game, judge, last = Game(seed=3), Judge(USUAL, AgentChoice(level=1024)), 0
    while game.move_count < 900 and (advice := judge.advise(game.board)).move is not None:
        worst = advice.ranked[-1]
        blunders = (
            0.2 < advice.cost(worst) < 0.6 and advice.figure > 0.5 and game.move_count > last + 30
        )
        last = game.move_count if blunders else last
        game.move(worst if blunders else advice.move)
    return game


async def test_two_keys_lead_from_a_lost_game_to_its_own_board_in_a_drill(running, play):
    async with running(play(TRAP, AgentChoice())) as app:
        await app.press("right")
        await app.shows("Game over")
        await app.press("v", "g")
        await app.shows("From your own game")
        assert "Drill: needless risks" in app.text
        assert app.page.query_one(BoardView).board == lost().start


async def test_the_records_review_the_latest_games_and_open_on_the_plan(running, play):
    put_away(lost())
    async with running(play(choice=AgentChoice())) as app:
        await app.press("5")
        await app.shows("ask which new tile would end the game")
        await app.press("g")
        await app.shows("From your own game")


async def test_learn_opens_on_what_is_due(running, play):
    reviewed(lost(), put_away(lost()))
    async with running(play()) as app:
        await app.press("3")
        for due in ("1 puzzle from your own games", "your weakness: needless risks", "next lesson"):
            await app.shows(due)
        await app.press("enter")
        await app.shows("You went wrong here")
        await app.press("3")
        await app.shows("The next lesson")


@pytest.mark.parametrize("size", [(80, 24), (112, 32), (120, 36)])
async def test_every_episode_keeps_its_description(running, play, size):
    told = tui2048.review(put_away(up_and_down().copy()), level=1024)
    assert len(told.episodes) == 5
    async with running(play(choice=AgentChoice(level=1024)), size) as app:
        await app.press("2")
        await app.shows("Work on this")
        summary = app.page.query_one("#overview")
        shown = " ".join(summary.render().plain.lower().split())
        assert all(episode.happening in shown for episode in told.episodes)
        assert summary.region.bottom < size[1] and "its drill" in app.words.replace("│ │ ", "")


def test_a_made_tile_is_marked_and_no_line_falls_from_it():
    stretches = [Stretch(0, 1024, True), Stretch(10, 2048, False)]
    graph = Graph([100] * 10 + [0] * 10, 100, stretches=stretches)
    names, *rows, axis = (line.plain for line in graph.lines(40, 7))
    assert names.split() == ["1024", "✓", "2048"]
    assert axis.index("✓") + 1 == rows[0].index("┊")
    assert all(set(row[4:]) == {" ", "┊"} for row in rows[1:-1])


async def test_a_game_and_then_all_records_are_deleted_after_a_question(running, play):
    for seed in range(3):
        put_away(played(load_agent("greedy"), 9, seed))
    async with running(play()) as app:
        await app.press(*"asdw", "5")
        await app.until(lambda: app.page.is_complete)
        await app.press("x", "n")
        assert len(records.entries()) == 4
        await app.until(lambda: app.page.is_complete)
        await app.press("x", "y")
        await app.until(lambda: len(records.entries()) == 3 and app.page.is_complete)
        assert app.screen.game.move_count == 0
        await app.press("x", "a")
        await app.shows("Delete all records")
        await app.press("y")
        await app.shows("no games yet")
        assert (records.entries(), app.screen.saved.best) == ([], 0)


async def test_play_shows_the_top_tile_the_target_and_the_pace(running, play):
    earlier = Game(seed=2)
    earlier.notes.milestones = [(32, 20, 75.0)]
    earlier.move(earlier.board.legal_moves[0])
    earlier.note_milestone = lambda: None
    put_away(earlier)
    async with running(play(choice=AgentChoice()), (120, 36)) as app:
        app.screen.begin(Game(board=row(16, 16)))
        await app.press("left")
        for shown in ("Top tile 32", "On the way to 1024", "1:15 ahead of your best"):
            await app.shows(shown)

"""Review, practice and records."""

import threading

from textual import events
from textual.widgets import Input

import tui2048
from tui2048 import Board, Direction, Game, load_agent
from tui2048.app.board.view import BoardView
from tui2048.app.widgets.chart import Chart
from tui2048.records.form import Form
from tui2048.roster.choice import AgentChoice
from tui2048.storage import puzzles
from tui2048.teaching.hints.judge import Judge

from helpers import TRAP, lost, played, put_away, reviewed
from replay_writers import a_game, verse


def board(app):
    return app.page.query_one(BoardView).board


async def test_a_review_steps_jumps_shows_the_best_move_and_plays_on(running, play):
    put_away(game := played(load_agent("random", seed=1)))
    review = tui2048.review(game, level=512)
    first, second = review.mistakes[:2]
    async with running(play(choice=AgentChoice(level=512))) as app:
        await app.press("2")
        await app.shows(f"Accuracy {review.accuracy:.1f}")
        assert board(app) == game.board
        await app.press("down")
        assert board(app) == game.boards[first]
        await app.press("down")
        assert f"Move {second + 1} of {game.move_count}" in app.text
        best = review.verdicts[second].advised
        assert app.page.query_one(BoardView).arrow == best
        await app.press("space")
        await app.shows("Best line")
        assert board(app) in dict(game.boards[second].slide(best)[0].spawns())
        await app.press("t", best.label)
        await app.shows("is correct")
        await app.press("enter", "left")
        assert board(app) == game.boards[second - 1]
        await app.pilot.click(Chart, (9, 1))
        assert app.page.at < game.move_count / 4
        await app.press("home", "right", "p")
        assert (app.page, app.screen.game.start) == (app.screen, game.boards[1])


async def test_a_hint_is_for_the_person_marks_its_tiles_and_flips(running, play):
    loose = Board.parse("0 512 128 64/2 8 2 8/0 4 16 4/0 0 2 4")
    async with running(play(loose, AgentChoice(level=1024))) as app:
        await app.press("space")
        await app.shows("Your chance of 1024")
        assert app.page.query_one(BoardView).marked == (1,)
        assert "depth" not in app.text
        for move in (Direction.LEFT, Direction.UP, None):
            await app.press("f")
            assert board(app) == (loose if move is None else loose.slide(move)[0])
        await app.press("f", "enter")
        assert app.page.game.moves == (Direction.LEFT,)


async def test_a_review_opens_on_your_chance_and_leads_to_each_episode(running, play):
    name = put_away(game := played(load_agent("greedy"), seed=2))
    episodes = tui2048.review(name).episodes
    async with running(play(choice=AgentChoice())) as app:
        await app.press("2")
        for shown in ("Your chance", *(each.moves for each in episodes)):
            await app.shows(shown)
        await app.press("enter")
        assert board(app) == game.boards[episodes[0].focus - 1]
        await app.press("5")
        await app.shows("Level 1024. Finish 2 more unaided games")


async def test_with_no_game_the_screens_say_what_to_do(running, play):
    async with running(play()) as app:
        await app.press("2")
        await app.shows("Play some moves first")
        await app.press("down", "space", "p", "3")
        await app.shows("The next lesson: the corner")
        await app.press("5", "v", "enter")
        assert "no games yet" in app.text
        await app.press("escape")
        assert app.page is app.screen


async def test_a_blunder_is_practised_until_it_is_solved(running, play):
    reviewed(lost())
    async with running(play()) as app:
        await app.press("3", "enter", "right")
        assert (board(app), "Blunder. Try another" in app.text) == (Board.parse(TRAP), True)
        await app.press("up", "enter")
        assert "To go 1" in app.words
        await app.press("up")
        assert board(app) == Board.parse(TRAP).slide(Direction.UP)[0]
        await app.press("enter")
        assert "All solved" in app.text
    assert puzzles.load("2048")[0].solved


async def test_the_records_rank_aided_games_apart_and_open_a_review(running, play):
    put_away(unaided := played(load_agent("random", seed=1)))
    put_away(lost())
    async with running(play()) as app:
        await app.press("5")
        await app.until(lambda: app.page.is_complete)
        await app.shows(f"Best {unaided.score:,}")
        assert "position" in app.text
        await app.press("tab")
        assert ("Best unaided games" in app.text, "position" in app.text) == (True, False)
        await app.press("enter")
        await app.until(lambda: app.page.review)
        accuracy = app.page.review.accuracy
        await app.press("escape")
        await app.shows(f"{accuracy:.1f}")
        assert app.page.place == "records"


async def test_a_review_shows_its_game_before_any_grade(running, play, monkeypatch):
    loaded, prepare = threading.Event(), Judge.prepare
    monkeypatch.setattr(Judge, "prepare", lambda *given: loaded.wait(60) and prepare(*given))
    put_away(game := played(load_agent("greedy"), 20))
    async with running(play()) as app:
        await app.press("2")
        await app.until(lambda: app.page.game)
        await app.press("right", "right")
        assert (board(app), app.page.review) == (game.boards[1], None)
        loaded.set()
        await app.until(lambda: app.page.review)
        assert board(app) == game.boards[1]


async def test_one_of_several_pasted_games_is_chosen_timed_and_exported(running, play, tmp_path):
    games = [a_game(moves=5), a_game(moves=8, seed=6)]
    async with running(play()) as app:
        app.app.post_message(events.Paste("\n".join(verse(game, 1 | 248 << 3) for game in games)))
        await app.shows(f"2 {games[1].score} points in 8 moves")
        await app.press("down", "enter")
        await app.until(lambda: getattr(app.page, "review", None))
        assert (board(app), "0:08" in app.text) == (games[1].board, True)
        await app.press("right")
        await app.shows("1.0 s")
        assert any("▶" in line and "1.0 s" in line for line in app.text.splitlines())
        await app.press("x")
        app.app.screen.query_one(Input).value = str(tmp_path / "out.vrs")
        await app.press("enter")
        await app.until((tmp_path / "out.vrs").exists)
    assert Game.load(tmp_path / "out.vrs").boards == games[1].boards


async def test_a_pasted_replay_counts_towards_the_level_once_it_is_called_mine(running, play):
    async with running(play()) as app:
        app.app.post_message(events.Paste(verse(played(load_agent("greedy")))))
        await app.until(lambda: getattr(app.page, "review", None))
        counted = [len(Form.load().endings)]
        for _ in range(2):
            await app.press("m")
            counted.append(len(Form.load().endings))
    assert counted == [0, 1, 0]

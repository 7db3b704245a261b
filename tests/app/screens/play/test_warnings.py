"""Live coaching: warnings, and grades that keep the answer back."""

import threading

from tui2048 import Board, Direction, Game
from tui2048.app.board.view import BoardView
from tui2048.app.screens.play.screen import PlayScreen
from tui2048.engine.support import compiling
from tui2048.roster.choice import AgentChoice
from tui2048.storage import settings
from tui2048.storage.saves import SavedGame
from tui2048.teaching.hints.judge import Judge

from helpers import RISKY, TRAP


def coached(mode, board=RISKY):
    game = Game(seed=1, board=board and Board.parse(board))
    return lambda: PlayScreen(SavedGame(game), AgentChoice(level=1024), mode)


def panel(app):
    return " ".join(app.screen.panel.render().plain.split())


async def test_a_mistake_is_held_back_once_with_its_stake_and_not_its_answer(running):
    async with running(coached("warn")) as app:
        await app.press("down")
        await app.shows("Held back")
        assert "your 512 away from your 1024. Your chance of 2048 would fall" in panel(app)
        assert "left" not in app.words.lower()
        view = app.screen.query_one(BoardView)
        assert (app.screen.game.move_count, view.marked, view.arrow) == (0, (0, 1), None)
        await app.press("space")
        await app.shows("Hint: ← left")
        await app.press("down")
        assert app.screen.game.moves == (Direction.DOWN,)
    assert settings.load().coaching == "off"


async def test_keys_that_come_before_the_verdict_wait_their_turn(running, monkeypatch):
    loaded, prepare = threading.Event(), Judge.prepare
    monkeypatch.setattr(Judge, "prepare", lambda *given: loaded.wait(60) and prepare(*given))
    async with running(coached("warn")) as app:
        await app.press("down", "left", "right", "u")
        assert app.screen.game.move_count == 0
        loaded.set()
        await app.until(lambda: app.screen.game.move_count)
        assert (app.screen.game.moves, app.screen.game.notes.undos) == ((Direction.LEFT,), 0)


async def test_play_goes_on_unchecked_while_the_judge_compiles(running, monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(Judge, "prepare", lambda *_: compiling.begin() or compiled.wait(60))
    async with running(coached("warn")) as app:
        await app.press("down")
        await app.until(lambda: app.screen.game.move_count)
        compiled.set()


async def test_under_grades_the_better_move_is_named_only_when_asked(running):
    async with running(coached("grades")) as app:
        await app.press("down")
        await app.shows("Blunder!")
        assert "left" not in app.words.lower()
        await app.press("e")
        assert "At move 1, ← left was better." in panel(app)


async def test_warnings_are_offered_after_the_first_loss_alone(running):
    async with running(coached(None, TRAP)) as app:
        await app.press("right")
        await app.shows("Warn me (c)")
        await app.press("c")
        await app.until(lambda: settings.load().coaching == "warn")
        await app.press("c", "u", "right")
        await app.shows("Game over")
        assert (settings.load().coaching, "Warn me" in app.text) == ("off", False)


async def test_the_first_help_of_a_game_says_that_it_is_aided(running):
    async with running(coached(None, None)) as app:
        await app.press("space")
        await app.shows("This game now counts as aided")
        await app.press("enter", "space")
        await app.shows("Hint:")
        assert "aided" not in app.text.replace("unaided", "")

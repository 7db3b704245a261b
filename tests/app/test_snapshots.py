"""After a change that is meant, look at the report and run `pytest --snapshot-update`."""

import pytest

from tui2048 import Board, Game
from tui2048.app.launch import Tui2048
from tui2048.app.screens import play
from tui2048.app.screens.watch import WatchScreen
from tui2048.roster import AgentChoice
from tui2048.storage.saves import SavedGame

from helpers import TRAP

GREEDY = AgentChoice("greedy")
LATE = "2 0 0 4 / 64 32 16 8 / 128 256 512 1024 / 131072 8192 4096 2048"
FIBONACCI = "1 0 0 2 / 13 8 5 3 / 21 55 144 377 / 2178309 17711 2584 987"


@pytest.fixture(autouse=True)
def steady(monkeypatch):
    monkeypatch.setattr(play, "monotonic", lambda: 0.0)
    monkeypatch.delenv("NO_COLOR", raising=False)


def playing(board, variant="2048"):
    game = Game(board=Board.parse(board, variant), seed=1)
    return Tui2048(lambda: play.PlayScreen(SavedGame(game), GREEDY))


@pytest.mark.parametrize("size", [(80, 24), (120, 36), (50, 16)], ids=str)
def test_play(snap_compare, size):
    assert snap_compare(playing(LATE), terminal_size=size)


def test_play_2584(snap_compare):
    assert snap_compare(playing(FIBONACCI, "2584"))


@pytest.mark.parametrize("key", ["question_mark", "n", "right"], ids=["help", "new", "lost"])
def test_after_a_key(snap_compare, key):
    assert snap_compare(playing(TRAP), press=[key])


def test_hint(snap_compare):
    async def ask(pilot):
        await pilot.press("space")
        while pilot.app.screen.hint is None:
            await pilot.pause(0.02)

    assert snap_compare(playing(TRAP), run_before=ask)


def test_watch(snap_compare):
    async def loaded(pilot):
        await pilot.pause()
        while pilot.app.screen.analysis is None:
            await pilot.pause(0.02)

    game = Game(board=Board.parse(LATE), seed=1)
    assert snap_compare(
        Tui2048(lambda: WatchScreen(game, GREEDY, 10, paused=True)), run_before=loaded
    )

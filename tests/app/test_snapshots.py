"""After a change that is meant, look at the report and run `pytest --snapshot-update`."""

import os
import sys
from datetime import datetime

import pytest

from tui2048 import Board, Game, load_agent
from tui2048.app.launch import Tui2048
from tui2048.app.screens.watch.screen import WatchScreen
from tui2048.roster.choice import AgentChoice
from tui2048.storage import settings
from tui2048.teaching.hints import rollouts

from helpers import TRAP, lost, played, put_away, reviewed

pytestmark = pytest.mark.skipif(
    sys.platform == "win32", reason="its line ends and console colours differ from the snapshots'"
)

LATE = "2 0 0 4 / 64 32 16 8 / 128 256 512 1024 / 131072 8192 4096 2048"
FIBONACCI = "1 0 0 2 / 13 8 5 3 / 21 55 144 377 / 2178309 17711 2584 987"


@pytest.fixture(autouse=True)
def steady(monkeypatch):
    monkeypatch.setattr("tui2048.teaching.session.monotonic", lambda: 0.0)
    monkeypatch.setattr(rollouts, "MOST_ROLLOUTS", 8)
    settings.store(animation=False)


def once(condition, *keys):
    """Press some keys, and wait for a condition on the screen that is then on top."""

    async def wait(pilot):
        await pilot.pause()
        await pilot.press(*keys)
        while not condition(pilot.app.screen):
            await pilot.pause(0.02)
        await pilot.pause(0.2)

    return wait


@pytest.mark.parametrize("size", ["80x24", "120x36", "160x50", "50x16", "30x10"])
def test_play(snap_compare, play, size):
    assert snap_compare(Tui2048(play(LATE)), terminal_size=tuple(map(int, size.split("x"))))


@pytest.mark.parametrize("theme", settings.THEMES)
def test_2584_in_a_theme(snap_compare, play, theme):
    settings.store(theme=theme)
    assert snap_compare(Tui2048(play(FIBONACCI, variant="2584")))


KEYS = {"help": "?", "ending": "d", "train": "8", "presets": "8p", "settings": "9", "learn": "3"}


@pytest.mark.parametrize("name", KEYS)
def test_screen(snap_compare, play, name):
    assert snap_compare(Tui2048(play(TRAP)), press=KEYS[name])


def test_analyse(snap_compare, play):
    assert snap_compare(Tui2048(play(TRAP)), run_before=once(lambda page: page.hints.advice, "4"))


def test_hint(snap_compare, play):
    assert snap_compare(
        Tui2048(play(TRAP)), run_before=once(lambda page: page.hints.rollouts, "space")
    )


def test_review(snap_compare, play):
    put_away(played(load_agent("random", seed=1)))
    assert snap_compare(
        Tui2048(play(choice=AgentChoice())), run_before=once(lambda page: page.review, "2")
    )


def test_practice(snap_compare, play):
    reviewed(lost())
    assert snap_compare(Tui2048(play()), press=["3", "enter", "up"])


def test_records(snap_compare, play, home):
    for day in range(1, 5):
        game = played(load_agent("random", seed=day), seed=day)
        game.notes.hints = day % 2
        reviewed(game, name := put_away(game))
        os.utime(home / "records" / f"{name}.json", (datetime(2030, 1, day).timestamp(),) * 2)
    assert snap_compare(Tui2048(play()), run_before=once(lambda page: page.is_complete, "5"))


@pytest.mark.parametrize("agents", [1, 2])
def test_watch(snap_compare, agents):
    game, choices = Game(board=Board.parse(LATE), seed=1), [AgentChoice("greedy")] * agents
    app = Tui2048(lambda: WatchScreen(game, choices, 10, paused=True))
    assert snap_compare(app, run_before=once(lambda page: page.match.views[-1].analysis))

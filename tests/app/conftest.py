import asyncio
import sys
import time
from contextlib import asynccontextmanager
from functools import partial

import pytest
from textual._context import visible_screen_stack
from textual._wait import wait_for_idle

from tui2048 import Board, Game
from tui2048.app.launch import Tui2048
from tui2048.app.screens.play.screen import PlayScreen
from tui2048.roster.choice import AgentChoice
from tui2048.storage.saves import SavedGame


class Driver:
    """A running app, as a test sees it."""

    def __init__(self, pilot):
        self.pilot, self.app, self.press = pilot, pilot.app, pilot.press
        self.screen = pilot.app.screen

    @property
    def text(self):
        # A dialog keeps its first drawing, which is blank unless it is told what lies behind it.
        visible_screen_stack.set(self.app._background_screens)
        strips = self.app.screen._compositor.render_strips()
        return "\n".join(strip.text for strip in strips)

    @property
    def notices(self):
        return [f"{note.title} {note.message}" for note in self.app._notifications]

    @property
    def words(self):
        return " ".join(self.text.split())

    @property
    def page(self):
        """The screen on top now. `screen` stays the first one."""
        return self.app.screen

    async def shows(self, text):
        await self.until(lambda: text in self.words)

    async def until(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline, self.text
            await asyncio.sleep(0.02)
        await self.pilot.pause()


@pytest.fixture(autouse=True)
def in_colour(monkeypatch):
    """Tiles take their colours from the terminal, which must not be the one that runs the tests."""
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm-256color")
    monkeypatch.setenv("COLORTERM", "truecolor")


@pytest.fixture(autouse=True)
def brisk_keys(monkeypatch):
    """After each key the pilot waits for an idle process, which a thinking coach never is."""
    wait = partial(wait_for_idle, max_sleep=0.1)
    if sys.platform == "win32":  # Its clock of processor time is too coarse to show idleness.
        wait = lambda *_: asyncio.sleep(0.08)  # noqa: E731
    monkeypatch.setattr("textual.app.wait_for_idle", wait)
    monkeypatch.setattr("textual.pilot.wait_for_idle", wait)


@pytest.fixture
def play():
    """Makes the first screen of an app: a game of seed 1, by default with greedy's hints."""

    def play(board=None, choice=AgentChoice("greedy"), variant=None):  # noqa: B008
        start = Board.parse(board, variant or "2048") if isinstance(board, str) else board
        return lambda: PlayScreen(SavedGame(Game(variant, 1, start)), choice)

    return play


@pytest.fixture
def running():
    @asynccontextmanager
    async def running(first_screen, size=(80, 24)):
        async with Tui2048(first_screen).run_test(size=size) as pilot:
            await pilot.pause()
            yield Driver(pilot)

    return running

import asyncio
import time
from contextlib import asynccontextmanager

import pytest

from tui2048.app.launch import Tui2048


class Driver:
    """A running app, as a test sees it."""

    def __init__(self, pilot):
        self.pilot, self.app, self.press = pilot, pilot.app, pilot.press
        self.screen = pilot.app.screen

    @property
    def text(self):
        strips = self.app.screen._compositor.render_strips()
        return "\n".join(strip.text for strip in strips)

    @property
    def notices(self):
        return [f"{note.title} {note.message}" for note in self.app._notifications]

    async def until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, self.text
            await asyncio.sleep(0.02)
        await self.pilot.pause()


@pytest.fixture
def running():
    @asynccontextmanager
    async def running(first_screen, size=(80, 24)):
        async with Tui2048(first_screen).run_test(size=size) as pilot:
            await pilot.pause()
            yield Driver(pilot)

    return running

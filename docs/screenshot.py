"""Draw the README's screenshot from the real app.

python docs/screenshot.py assets/screenshot.svg
"""

import asyncio
import os
import sys
import tempfile
from pathlib import Path

from tui2048 import Game, load_agent
from tui2048.app.launch import Tui2048
from tui2048.app.screens.play import PlayScreen
from tui2048.roster import AgentChoice
from tui2048.storage.saves import SavedGame


async def screenshot() -> str:
    game, agent = Game(seed=2), load_agent("ntuple", depth=2)
    while game.move_count < 900 and (best := agent.analyse(game.board).best) is not None:
        game.move(best)
    screen = PlayScreen(SavedGame(game), AgentChoice())
    async with Tui2048(lambda: screen).run_test(size=(80, 24)) as pilot:
        await pilot.press("space")
        while screen.hints.hint is None:
            await pilot.pause(0.05)
        await pilot.pause()
        return pilot.app.export_screenshot(simplify=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["TUI2048_HOME"] = home
        Path(sys.argv[1]).write_text(asyncio.run(screenshot()), "utf-8")

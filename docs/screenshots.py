"""Draw the README's screenshots from the real app.

python docs/screenshots.py assets
"""

import asyncio
import os
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from textual.pilot import Pilot

from tui2048 import Game, load_agent
from tui2048.app.launch import Tui2048
from tui2048.app.screens.play import PlayScreen
from tui2048.app.screens.review import ReviewScreen
from tui2048.services.choice import AgentChoice
from tui2048.storage.saves import SavedGame

SIZE = (100, 30)
TRAINING_SECONDS = 30


def played(level: int, seed: int, moves: int) -> Game:
    game, player = Game(seed=seed), load_agent("amateur", level=level)
    while (
        game.move_count < moves
        and (move := player.move_in(game, player.analyse(game.board))) is not None
    ):
        game.move(move)
    return game


def self_contained(svg: str) -> str:
    """Without the fonts that it would fetch, and with its spaces kept by every viewer."""
    svg = re.sub(r"@font-face {.*?}\s*", "", svg, flags=re.S)
    return svg.replace("<svg ", '<svg xml:space="preserve" ', 1)


async def draw(folder: Path) -> None:
    async def save(pilot: Pilot[None], name: str, once: Callable[[], object]) -> None:
        while not once():
            await pilot.pause(0.1)
        await pilot.pause(0.3)
        picture = self_contained(app.export_screenshot(simplify=True))
        (folder / f"{name}.svg").write_text(picture, "utf-8")

    saved = SavedGame(played(2048, seed=5, moves=690))
    app = Tui2048(lambda: PlayScreen(saved, AgentChoice()))
    async with app.run_test(size=SIZE) as pilot:
        await pilot.press("space")
        hints = app.screen.hints  # type: ignore[attr-defined]
        await save(pilot, "play", lambda: hints.chances)

        review = ReviewScreen(played(1024, seed=3, moves=10**6).copy, None)
        await app.push_screen(review)
        while review.review is None:
            await pilot.pause(0.1)
        await save(pilot, "review", lambda: True)

        await pilot.press("7", "t")
        lab = app.lab
        await save(pilot, "train", lambda: lab.progress and lab.progress.seconds > TRAINING_SECONDS)
    lab.finish()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(TUI2048_HOME=home, COLORTERM="truecolor")
        os.environ.pop("NO_COLOR", None)
        asyncio.run(draw(Path(sys.argv[1])))

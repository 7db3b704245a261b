"""Draw the README's animation and pictures from the real app.

python docs/screenshots.py docs/pictures
"""

import asyncio
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from camera import photograph
from PIL import Image
from textual.pilot import Pilot

from tui2048 import Game, load_agent, review
from tui2048.app.launch import Tui2048
from tui2048.app.screens.play.screen import PlayScreen
from tui2048.app.screens.review.screen import ReviewScreen
from tui2048.app.widgets.top_bar import digit_of
from tui2048.roster.choice import AgentChoice
from tui2048.storage import settings
from tui2048.storage.saves import SavedGame

SIZE = (120, 36)
TRAINING_SECONDS = 30
#: The game is one by the model of a level 1024 player, who takes this long over a move.
SEED, SECONDS_A_MOVE = 3, 0.7
#: The coach follows so many of its moves, and the animation shows the last of those.
FOLLOWED, SHOWN = 70, 10


class Film:
    """Pictures of an app, each with the time for which it is shown."""

    def __init__(self, pilot: Pilot[None]) -> None:
        self._pilot = pilot
        self._frames: list[Image.Image] = []
        self._milliseconds: list[int] = []

    async def take(self, seconds: float, once: Callable[[], object] = lambda: True) -> None:
        await until(self._pilot, once)
        self._frames.append(photograph(self._pilot.app))
        self._milliseconds.append(round(1000 * seconds))

    def save(self, path: Path) -> None:
        first, *rest = (frame.quantize(255, Image.Quantize.MAXCOVERAGE) for frame in self._frames)
        first.save(path, save_all=True, append_images=rest, duration=self._milliseconds, loop=0)


async def until(pilot: Pilot[None], condition: Callable[[], object]) -> None:
    while not condition():
        await pilot.pause(0.1)
    await pilot.pause(0.3)


def whole_game() -> Game:
    game, player = Game(seed=SEED), load_agent("amateur", level=1024)
    while (move := player.move_in(game, player.analyse(game.board))) is not None:
        game.move(move)
    return game


async def draw(folder: Path) -> None:
    whole = whole_game()
    key_move = review(whole).mistakes[0] + 1
    opening, moves = Game(seed=SEED), whole.moves[: key_move - 1]
    for move in moves[:-FOLLOWED]:
        opening.move(move)
    settings.store(coaching="warn", animation=False)
    app = Tui2048(lambda: PlayScreen(SavedGame(opening), AgentChoice()))
    async with app.run_test(size=SIZE) as pilot:
        film, playing = Film(pilot), app.screen
        assert isinstance(playing, PlayScreen)
        for left, move in zip(range(FOLLOWED, 0, -1), moves[-FOLLOWED:], strict=True):
            playing.game.notes.seconds = SECONDS_A_MOVE * playing.game.move_count
            count = playing.game.move_count
            while playing.game.move_count == count:  # A mistake needs its key twice.
                await pilot.press(move.label)
                await pilot.pause(0.1)
            if left <= SHOWN:
                await film.take(0.45)
        verdicts = playing.session.grader.verdicts_on(playing.board).values()
        await pilot.press(max(verdicts, key=lambda verdict: verdict.cost).played.label)
        await film.take(4)
        await pilot.press("space")
        await film.take(4, lambda: playing.hints.advice)

        await app.push_screen(screen := ReviewScreen(whole.copy, None))
        await film.take(4, lambda: screen.review)
        photograph(app).save(folder / "review.png", optimize=True)
        for key, seconds in (("enter", 4), ("f", 1.5), ("f", 1.5)):
            await pilot.press(key)
            await film.take(seconds)
        film.save(folder / "tour.gif")

        await pilot.press(digit_of("train"), "t")
        lab = app.lab
        await until(pilot, lambda: lab.progress and lab.progress.seconds > TRAINING_SECONDS)
        photograph(app).save(folder / "train.png", optimize=True)
    lab.finish()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(TUI2048_HOME=home, COLORTERM="truecolor")
        os.environ.pop("NO_COLOR", None)
        asyncio.run(draw(Path(sys.argv[1])))

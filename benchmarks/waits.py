"""The app's waits and memory, beside those of another install that runs at once on another core.

python benchmarks/waits.py [--against OTHER/bin/tui2048] [--game REPLAY]

The game under review is the first 1,000 moves of a replay, or else of a model of a person.
"""

import argparse
import shutil
import statistics
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import TUI2048, cores, isolated_home, pinned, spread
from players import Player
from terminal import ARROWS, FIRST_FRAME, Terminal

from tui2048 import Direction, Game, load_agent
from tui2048.storage import records

TRIES, HINTS, REVIEWED_MOVES, RECORDS = 5, 300, 1000, 10_000
#: In the game of this seed, every one of the keys is a legal move.
SEED, KEYS = 4, 100

Figures = dict[str, float]


class Install:
    """A `tui2048` command, with a core and a data directory of its own."""

    def __init__(self, program: str, core: int, home: Path) -> None:
        self.records = home / "records"
        self.records.mkdir()
        self._command = ["env", f"TUI2048_HOME={home}", *pinned(core, program)]

    def open(self) -> Terminal:
        """A new game, once the coach has loaded."""
        terminal = Terminal("--new", "--seed", str(SEED), command=self._command)
        terminal.press("", until=FIRST_FRAME)
        terminal.press(" ", until="Hint:")
        terminal.rest(1)
        return terminal


def hints(install: Install) -> Figures:
    with install.open() as terminal:
        for number in range(1, HINTS + 1):
            terminal.press("\r", until=rf"Moves +{number}\b")
        terminal.rest(1)
        return {
            f"Memory after {HINTS} hints, MB": terminal.resident_mb,
            "Its peak, MB": terminal.peak_mb,
        }


def keys(install: Install) -> Figures:
    game, waits = Game(seed=SEED), []
    with install.open() as terminal:
        for number in range(KEYS):
            game.move(Direction(number % 4))
            waits.append(terminal.press(ARROWS[number % 4], until=rf"Moves +{game.move_count}\b"))
            terminal.rest(0.125)
    return {"A key to its frame, ms": 1000 * statistics.median(waits)}


def review(game: Path, install: Install) -> Figures:
    shutil.copy(game, install.records)
    figures = {}
    for label in (f"Review of {REVIEWED_MOVES:,} moves, s", "The same after a restart, s"):
        with install.open() as terminal:
            figures[label] = terminal.press("2", until="shows +(it|move)|was +sound")
            terminal.rest(1)
    return figures


def many_records(game: Path, install: Install) -> Figures:
    for number in range(RECORDS):
        shutil.copy(game, install.records / f"game-{number}.json")
    with install.open() as terminal:
        shown = terminal.press("5", until=r"Games +[1-9]")
        terminal.rest(10)
    with install.open() as terminal:
        whole = terminal.press("5", until=f"Games +{RECORDS:,}")
    return {
        f"{RECORDS:,} new records, until the first are shown, s": shown,
        "The same after a restart, until all are shown, s": whole,
    }


def game_to_review(replay: Path | None) -> Game:
    if replay is not None:
        game = records.load(replay)
        while game.move_count > REVIEWED_MOVES:
            game.undo()
        return game
    game, person = Game(seed=1), load_agent("amateur", level=4096)
    while game.move_count < REVIEWED_MOVES:
        move = person.move_in(game, person.analyse(game.board))
        assert move is not None
        game.move(move)
    return game


def compare(programs: list[str], measure: Callable[[Install], Figures]) -> None:
    def once(program: str, core: int) -> Figures:
        with TemporaryDirectory() as home:
            return measure(Install(program, core, Path(home)))

    with ThreadPoolExecutor() as pool:
        tries = [list(pool.map(once, programs, cores())) for _ in range(TRIES)]
    for label in tries[0][0]:
        sides = [[timings[label] for timings in side] for side in zip(*tries, strict=True)]
        print(f"{label}:", " against ".join(spread(side, ".3g") for side in sides), flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", action="append", default=[])
    parser.add_argument("--game", type=Path)
    asked = parser.parse_args()
    programs = [*TUI2048, *asked.against]
    with isolated_home() as folder:
        game_to_review(asked.game).save(reviewed := folder / "reviewed.json")
        Player("expectimax").game(seed=1).save(recorded := folder / "recorded.json")
        compare(programs, keys)  # This goes first, since the first start compiles and unpacks.
        compare(programs, hints)
        compare(programs, lambda install: review(reviewed, install))
        compare(programs, lambda install: many_records(recorded, install))

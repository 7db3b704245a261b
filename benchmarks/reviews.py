"""The time of a review, beside that of another install that runs at once on another core.

python benchmarks/reviews.py [GAME ...] [--against OTHER/bin/python] [--level N|best]

With no game it reviews the first 1,000 moves of one that the coach plays, and then all 25,000.
"""

import argparse
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import cores, isolated_home, pinned

from tui2048 import Game, load_agent

SHORT, LONG = 1000, 25_000
#: What each install runs. The first review loads and compiles, and is not timed.
TIMED = """
import os, sys, tempfile, time
from tui2048 import review
path, level = sys.argv[1:]
for _ in range(2):
    os.environ["TUI2048_HOME"] = tempfile.mkdtemp(dir=os.environ["TUI2048_HOME"])
    began = time.perf_counter()
    moves = len(review(path, level=level).grades)
print(1000 * (time.perf_counter() - began) / moves)
"""


def coachs_games(folder: Path) -> list[Path]:
    """The files of one game by the coach, cut at each of the two lengths."""
    game, coach, paths = Game(seed=1), load_agent("coach", threads=1), []
    for moves in (SHORT, LONG):
        while game.move_count < moves and (best := coach.analyse(game.board).best) is not None:
            game.move(best)
        paths.append(folder / f"coach-{game.move_count}.json")
        game.save(paths[-1])
    return paths


def milliseconds_a_move(pythons: list[str], game: Path, level: str) -> list[float]:
    """For each install."""
    running = [
        subprocess.Popen(
            pinned(core, python, "-P", "-c", TIMED, str(game), level), stdout=subprocess.PIPE
        )
        for core, python in zip(cores(), pythons, strict=False)
    ]
    return [float(process.communicate()[0]) for process in running]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("games", type=Path, nargs="*")
    parser.add_argument("--against", help="the Python of another install")
    parser.add_argument("--level", default="1024")
    options = parser.parse_args()
    pythons = [sys.executable, *filter(None, [options.against])]
    with TemporaryDirectory() as folder:
        for game in options.games or coachs_games(Path(folder)):
            ours, *others = milliseconds_a_move(pythons, game, options.level)
            beside = "".join(f", against {other:.2f}: {other / ours:.1f}×" for other in others)
            print(f"{game.stem}: {ours:.2f} ms a move{beside}", flush=True)


if __name__ == "__main__":
    with isolated_home():
        main()

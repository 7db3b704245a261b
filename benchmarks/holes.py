"""The coach's stated chance of 32768 against its play, on last boards that the tables lack.

Each layout is filled with random small tiles.

python benchmarks/holes.py [--boards N] [--games N]
"""

import argparse
import random
from collections.abc import Iterator
from itertools import islice
from statistics import fmean

from tui2048 import Agent, Board, load_agent
from tui2048.agents.base import Made, Merge, Stop
from tui2048.agents.measuring.series import Series
from tui2048.engine.rules import USUAL
from tui2048.teaching import chances

LAYOUTS = {
    "Block and 256": "16384 8192 4096 0/2048 1024 512 0/256 0 0 0/0 0 0 0",
    "Block, 256 and 128": "16384 8192 4096 0/2048 1024 512 0/256 128 0 0/0 0 0 0",
    "Snake to 256": "16384 8192 4096 2048/0 256 512 1024/0 0 0 0/0 0 0 0",
    "Snake to 128": "16384 8192 4096 2048/128 256 512 1024/0 0 0 0/0 0 0 0",
}
#: How often each code fills a free cell, from 0 up.
SMALL = (25, 25, 18, 12, 9, 7)


def stated_on_fillings(coach: Agent, layout: Board) -> Iterator[tuple[Board, float]]:
    """Boards whose chance comes from a solve on the spot, each with that of the coach's move."""
    chance = random.Random(layout.line)
    while True:
        codes = (code or chance.choices(range(len(SMALL)), SMALL)[0] for code in layout.codes)
        analysis = coach.analyse(board := Board(bytes(codes)))
        if analysis.table in (None, "on-the-spot") and (known := chances.known(coach, analysis)):
            yield board, max(known.moves.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--boards", type=int, default=10, help="for each layout")
    parser.add_argument("--games", type=int, default=400, help="from each board")
    options, coach = parser.parse_args(), load_agent("coach", threads=1)
    (play,) = coach.players(USUAL, 1)
    for name, line in LAYOUTS.items():
        errors = []
        for board, stated in islice(stated_on_fillings(coach, Board.parse(line)), options.boards):
            games = map(Series(USUAL, options.games, 1, board).game, range(options.games))
            made = fmean(isinstance(play([game], Stop(), Merge(32768))[0], Made) for game in games)
            errors.append(100 * (stated - made))
        sizes = list(map(abs, errors))
        print(
            f"{name}: off by {fmean(sizes):.1f} points on average and {max(sizes):.1f} at most; "
            f"{fmean(errors):+.1f} with their signs",
            flush=True,
        )


if __name__ == "__main__":
    main()

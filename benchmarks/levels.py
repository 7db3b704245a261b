"""Finds the insight at which the amateur makes each level's tile in half of its games.

python benchmarks/levels.py [--games N]
"""

import argparse
from math import exp, sqrt

from tui2048 import Game
from tui2048.agents.amateur.agent import HabitGuide
from tui2048.agents.amateur.levels import INSIGHTS, PEOPLE
from tui2048.agents.base import Stop
from tui2048.engine.rules.chance import training_start


def share_made(level: int, insight: float, games: int) -> float:
    """On seeds from training's range, which no evaluation uses."""
    first = training_start(level, 0)
    starts = [Game(seed=first + number) for number in range(games)]
    ends = HabitGuide(PEOPLE._replace(insight=insight)).play(starts, Stop(), level)
    return sum(end.top_tile >= level for end in ends) / games


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--games", type=int, default=4000, help="in the last round")
    games = parser.parse_args().games
    keep_loaded = HabitGuide(PEOPLE)
    for level, insight in INSIGHTS.items():
        for count in (games // 8, games // 8, games // 4, games // 2, games):
            share = share_made(level, insight, count)
            # Near a half, the share grows by about 0.5 for each factor of e in the insight + 1.
            tried, insight = insight, (insight + 1) * exp((0.5 - share) / 0.5) - 1
        margin = 1.96 * sqrt(0.25 / games)
        print(f"{level}: {share:.1%} ± {margin:.1%} at {tried:.2f}, so {insight:.2f}", flush=True)
    del keep_loaded


if __name__ == "__main__":
    main()

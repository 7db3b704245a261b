"""Fits the amateur's habits to people's games, and says how well they predict other people's.

The folder holds games in any form that `tui2048 review` reads. Files whose names are the same but
for their digits, such as a01 and a02, are one source.

python benchmarks/habits.py FOLDER
"""

import argparse
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
from people import games_in

from tui2048 import Board
from tui2048.agents.amateur.agent import HabitGuide
from tui2048.agents.amateur.habit_kernels import FEATURES, INSIGHT
from tui2048.agents.amateur.levels import LEVELS, PEOPLE, Habits, habits_at
from tui2048.engine.kernels.batch import as_array
from tui2048.engine.kernels.compiler import Array

#: Keeps the weights finite where a feature never varies.
_RIDGE = 0.01


class Choices(NamedTuple):
    """One source's moves: each direction's features, which were legal, and the one made."""

    features: Array
    is_legal: Array
    played: Array

    def odds(self, weights: Array) -> Array:
        liking = np.where(self.is_legal, self.features @ weights, -np.inf)
        odds: Array = np.exp(liking - liking.max(axis=1, keepdims=True))
        odds /= odds.sum(axis=1, keepdims=True)
        return odds

    def predicted(self, weights: Array) -> float:
        """The share of the moves that were the likeliest."""
        return float(np.mean(self.odds(weights).argmax(axis=1) == self.played))


def read_sources(folder: Path) -> dict[str, Choices]:
    boards, moves = defaultdict[str, list[Board]](list), defaultdict[str, list[int]](list)
    for name, game in games_in(folder).items():
        boards[name.strip("0123456789")] += game.boards[:-1]
        moves[name.strip("0123456789")] += game.moves
    guide, sources = HabitGuide(PEOPLE), {}
    for source, of_source in boards.items():
        sights = guide.see(as_array(of_source))
        is_legal = sights["legal"][:, None] >> np.arange(4) & 1
        sources[source] = Choices(
            sights["features"].astype(float), is_legal, np.array(moves[source])
        )
    return sources


def fit(sources: list[Choices]) -> Array:
    """The weights of the conditional logit that makes the moves likeliest, by Newton's method."""
    weights = np.zeros(FEATURES)
    for _ in range(12):
        slope, curvature = -_RIDGE * weights, _RIDGE * np.eye(FEATURES)
        for source in sources:
            odds, count = source.odds(weights), len(source.played)
            spread = source.features - np.einsum("nm,nmf->nf", odds, source.features)[:, None]
            slope += spread[np.arange(count), source.played].sum(axis=0)
            curvature += np.einsum("nm,nmf,nmg->fg", odds, spread, spread)
        weights += np.linalg.solve(curvature, slope)
    return weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    sources = read_sources(parser.parse_args().folder)
    print("source   moves  left out of the fit  by the coach's network  by each level")
    for name, source in sources.items():
        share = source.predicted(fit([sources[other] for other in sources if other != name]))
        network = source.predicted(np.eye(FEATURES)[INSIGHT])
        levels = " ".join(f"{source.predicted(np.array(habits_at(n))):.1%}" for n in LEVELS)
        print(f"{name:<6} {len(source.played):>7,} {share:>20.1%} {network:>23.1%}  {levels}")
    print(Habits(*fit(list(sources.values())).round(2).tolist()))


if __name__ == "__main__":
    main()

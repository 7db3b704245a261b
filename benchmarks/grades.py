"""Whether accuracy follows skill, in games by `expectimax` with more and more random moves.

python benchmarks/grades.py [--level N|best] [--variant 2584] [--seed N]
"""

import argparse
from collections.abc import Sequence
from statistics import correlation

from harness import isolated_home
from players import Player

from tui2048 import review

GAMES, LONGEST = 20, 5000


def ranks(numbers: Sequence[float]) -> list[float]:
    """The place of each number among them all."""
    return [sum(other < number for other in numbers) for number in numbers]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--level", default="1024")
    parser.add_argument("--variant", default="2048")
    parser.add_argument("--seed", type=int, default=1000, help="the scale was tuned below 1000")
    options = parser.parse_args()
    slips, accuracies = [number / (GAMES - 1) for number in range(GAMES)], []
    for number, share in enumerate(slips):
        game = Player("expectimax", 2, share).game(options.seed + number, options.variant, LONGEST)
        accuracies.append(review(game, level=options.level).accuracy)
    print("From no random moves to all:", *(f"{accuracy:.0f}" for accuracy in accuracies))
    print(f"Rank correlation with skill: {-correlation(ranks(slips), ranks(accuracies)):.2f}")


if __name__ == "__main__":
    with isolated_home():
        main()

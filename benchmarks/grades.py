"""What the review makes of players from random to strong, and how long it takes.

python benchmarks/grades.py
"""

import statistics
from pathlib import Path

from harness import isolated_home, seconds, spread

from tui2048 import Game, load_agent
from tui2048.coach.grading import Grade
from tui2048.coach.judge import Judge
from tui2048.coach.review import Review
from tui2048.engine.rules import VARIANTS

#: Each player's agent and depth, and its games. Stronger ones play far longer.
PLAYERS = (("random", 1, 30), ("greedy", 1, 30), ("expectimax", 2, 5), ("ntuple", 2, 5))
TIMED_MOVES = 1000


def played(name: str, depth: int, variant: str, seed: int, most: int = 10**9) -> Game:
    game, agent = Game(variant, seed), load_agent(name, depth=depth, threads=1, seed=seed)
    while game.move_count < most and (best := agent.analyse(game.board).best) is not None:
        game.move(best)
    return game


def calibrate(variant: str) -> None:
    judge = Judge(VARIANTS[variant])
    for name, depth, games in PLAYERS:
        reviews = [Review.of(played(name, depth, variant, seed), judge) for seed in range(games)]
        blunders = [review.counts[Grade.BLUNDER] for review in reviews]
        moves = statistics.fmean(len(review.verdicts) for review in reviews)
        print(
            f"{variant}, {name}, {games} games of {moves:,.0f} moves: "
            f"accuracy {spread([review.accuracy for review in reviews], '.1f')}, "
            f"blunders {spread(blunders, '.0f')}",
            flush=True,
        )


def time_review(folder: Path, name: str, depth: int) -> None:
    games = (played(name, depth, "2048", seed, TIMED_MOVES) for seed in range(1000))
    next(game for game in games if game.move_count == TIMED_MOVES).save(folder / "game.json")
    times = [seconds("review", str(folder / "game.json")) for _ in range(3)]
    print(f"`review` of {TIMED_MOVES:,} moves by {name}: {spread(times, '.1f')} s", flush=True)


if __name__ == "__main__":
    with isolated_home() as home:
        time_review(home, "ntuple", 2)
        time_review(home, "expectimax", 1)
        for each in VARIANTS:
            calibrate(each)

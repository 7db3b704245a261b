"""How the coach's own standard grades players from random to strong.

python benchmarks/grades.py
"""

from collections import Counter
from statistics import fmean

from harness import isolated_home, spread
from players import Player

from tui2048.engine.rules import VARIANTS
from tui2048.services.choice import AgentChoice
from tui2048.teaching.grading import Grade
from tui2048.teaching.judge import Judge
from tui2048.teaching.review import Review

#: Each player and its games. Stronger ones play far longer.
PLAYERS = (
    (Player("random"), 30),
    (Player("greedy"), 30),
    (Player("expectimax", 2, 0.2), 10),
    (Player("expectimax", 1), 10),
    (Player("expectimax", 2, 0.05), 10),
    (Player("expectimax", 2), 5),
    (Player("ntuple", 1), 3),
)
LONGEST = 5000


def grade(player: Player, games: int, judge: Judge, variant: str) -> None:
    reviews = [Review.of(player.game(seed, variant, LONGEST), judge) for seed in range(games)]
    reasons = [review.verdicts[at].reason for review in reviews for at in review.mistakes]
    themes = Counter(reason.theme.value for reason in reasons if reason)
    print(
        f"{variant}, {player}: {games} games of {fmean(len(r.verdicts) for r in reviews):,.0f} "
        f"moves, accuracy {spread([review.accuracy for review in reviews], '.1f')}, "
        f"blunders {spread([review.counts[Grade.BLUNDER] for review in reviews], '.0f')}\n"
        f"  {themes.total()} of {len(reasons)} mistakes and blunders have a reason:",
        *(f"{theme} {count}" for theme, count in themes.most_common()),
        flush=True,
    )


if __name__ == "__main__":
    with isolated_home():
        for name, rules in VARIANTS.items():
            judge = Judge(rules, AgentChoice(level="best"))
            for each in PLAYERS:
                grade(*each, judge, name)

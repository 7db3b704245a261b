"""Fit the coach's estimate of its chances, and check it against the coach's own games.

python benchmarks/chances.py fit LOG assets/chances.json   # LOG is the coach's, from games.py
python benchmarks/chances.py check
"""

import argparse
import json
import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import games
import numpy as np
from players import Player

from tui2048 import Agent, Board, Game, load_agent
from tui2048.agents.base import Made, Merge, Outcome, Stop
from tui2048.agents.measuring.series import Series
from tui2048.engine.rules import USUAL
from tui2048.teaching import chances, estimate
from tui2048.teaching.estimate import STAGE, Calibration

#: Each player, one round in how many has a game of its, and how many endings that game has.
PLAYERS = (
    (Player("random"), 1, 1),
    (Player("greedy"), 1, 1),
    (Player("expectimax", 1), 3, 4),
    (Player("expectimax", 2, 0.05), 3, 4),
    (Player("ntuple", 1, 0.002), 12, 12),
    (Player("coach", 1), 12, 12),
)
#: So many last boards of an ending are looked at, and each one taken is played so many times.
LAST, PLAYS = 24, 4
#: The first seed of `check`. Those of `fit` begin at 0.
UNSEEN = 1_000_000
#: How firmly a fit is held to the bundled weights.
PULL = 3.0


class Seen(NamedTuple):
    """A board, and what the search makes of it."""

    board: Board
    model: str
    value: float


def endings(seeds: Iterable[int]) -> Iterator[list[Board]]:
    """Middling chances are rare but just before a loss, so a long game is lost several times."""
    for seed in seeds:
        chance = random.Random(seed)
        for player, every, times in PLAYERS:
            if seed % every:
                continue
            slipping = replace(player, slips=0.05)
            whole = met = list(player.game(seed).boards)[:-1]
            for again in range(times):
                if again:
                    game = Game(seed=chance.getrandbits(32), board=whole[-100:][0])
                    met = list(slipping.play(game).boards)[:-1]
                yield [*chance.sample(met[-LAST:], len(met[-LAST:])), chance.choice(whole)]


def stated_on(coach: Agent, seeds: Iterable[int]) -> Iterator[tuple[Board, int, float]]:
    """Boards, each with its target and chance. An ending gives one at most for each tenth."""
    for boards in endings(seeds):
        taken = {}
        for board in boards:
            known = chances.known(coach, coach.analyse(board))
            if known is None:  # The last stage has no estimate.
                continue
            stated = max(known.moves.values())
            taken[tenth_of(stated)] = board, known.target, stated
        yield from taken.values()


def tenth_of(chance: float) -> int:
    return min(9, int(10 * chance))


def losses(ends: Sequence[Outcome]) -> tuple[float, ...]:
    """Never falling with the number of large tiles, and never certain."""
    shares = [0.0]
    for lost, played in games.stage_losses(ends).values():
        shares.append(max(shares[-1], lost / (played + 1)))
    return tuple(round(share, 5) for share in shares[1:])


def logistic(features: np.ndarray, labels: np.ndarray, prior: Sequence[float]) -> tuple[float, ...]:
    """Newton's method, with a pull towards the prior."""
    weights, pull = np.array(prior), np.eye(len(prior)) * PULL
    for _ in range(100):
        fitted = 1 / (1 + np.exp(-features @ weights))
        curve = (features.T * fitted * (1 - fitted)) @ features + pull
        slope = features.T @ (labels - fitted) - pull @ (weights - prior)
        weights += 0.5 * np.linalg.solve(curve, slope)
    weights[:4] = weights[:4].clip(0.05)
    return tuple(weights.round(4).tolist())


class Trial(NamedTuple):
    """A board played through its stage. There is no end where the game was lost."""

    start: Seen
    target: int
    end: Seen | None


def trials(coach: Agent, seeds: Iterable[int]) -> Iterator[Trial]:
    searcher, (play,) = chances.as_coach(coach, Board()), coach.players(USUAL, 1)
    assert searcher is not None

    def seen(board: Board) -> Seen:
        moves = searcher.search(board).moves.values()
        value = max((move.value for move in moves), default=0.0)
        return Seen(board, searcher.network_for(board) or "", value)

    for number, (board, target, stated) in enumerate(stated_on(coach, seeds)):
        if (start := seen(board)).value:
            for again in range(1 if stated > 0.99 else PLAYS):
                (end,) = play(
                    [Game(seed=PLAYS * number + again, board=board)], Stop(), Merge(STAGE)
                )
                yield Trial(start, target, seen(end.board) if isinstance(end, Made) else None)


def fit(played: list[Trial], log: Path) -> list[Calibration]:
    """At first a trial counts if it survived. Then the estimate itself says how well it did."""
    quick = Series(USUAL, 2000, 2).play(load_agent("coach", depth=1)).outcomes
    network, coach = losses(quick), losses([end for end, _ in games.read(log).values()])
    fitted = {
        own.model: replace(own, network_losses=network, coach_losses=coach)
        for own in estimate.bundled()
    }

    def label(start: Seen, target: int, end: Seen | None) -> float:
        if end is None or end.board.top_tile >= target:
            return float(end is not None)
        chance = fitted[end.model].at(end.board, target)(end.value)
        return min(1.0, chance / fitted[start.model].onward(start.board, target))

    priors = {model: own.weights for model, own in fitted.items()}
    for is_first in (True, False, False):
        for model, prior in priors.items():
            own = [trial for trial in played if trial.start.model == model]
            features = [fitted[model].features(at.board, tile, at.value) for at, tile, _ in own]
            labels = [trial.end is not None if is_first else label(*trial) for trial in own]
            weights = logistic(np.array(features), np.array(labels), prior)
            fitted[model] = replace(fitted[model], weights=weights)
    return list(fitted.values())


def check(coach: Agent, each: int, seeds: Iterable[int]) -> None:
    """On up to so many boards in each tenth of the scale."""
    (play,) = coach.players(USUAL, 1)
    tenths: dict[int, list[tuple[float, float, int]]] = defaultdict(list)
    for number, (board, target, stated) in enumerate(stated_on(coach, seeds)):
        if len(own := tenths[tenth_of(stated)]) < each:
            series = Series(USUAL, PLAYS, 3 + number, board)
            ends = [play([series.game(n)], Stop(), Merge(target))[0] for n in range(PLAYS)]
            own.append((stated, fmean(isinstance(end, Made) for end in ends), PLAYS))
    gaps = []
    for tenth, own in sorted(tenths.items()):
        said, made, played = np.array(own).T
        gaps.append(abs(np.average(said - made, weights=played)))
        margin = 1.96 * np.sqrt((((said - made) * played) ** 2).sum()) / played.sum()
        print(
            f"From {tenth / 10:.0%}: {len(own)} boards, {played.sum():,.0f} games, stated "
            f"{np.average(said, weights=played):.1%}, made {np.average(made, weights=played):.1%}"
            f" ± {margin:.1%}"
        )
    said, made, played = np.array([row for own in tenths.values() for row in own]).T
    excess = np.average((said - made) ** 2 - made * (1 - made) / (played - 1), weights=played)
    print(f"A tenth is off by {fmean(gaps):.1%} on average, and at most by {max(gaps):.1%}.")
    print(f"A single board is off by {np.sqrt(max(excess, 0)):.1%} (RMS, less the games' noise).")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    jobs = parser.add_subparsers(dest="job", required=True)
    fitting = jobs.add_parser("fit")
    fitting.add_argument("log", type=Path)
    fitting.add_argument("out", type=Path)
    fitting.add_argument("--rounds", type=int, default=240)
    checking = jobs.add_parser("check")
    checking.add_argument("--boards", type=int, default=50, help="the most for a tenth")
    checking.add_argument("--rounds", type=int, default=240)
    options, coach = parser.parse_args(), load_agent("coach", threads=1)
    if options.job == "check":
        check(coach, options.boards, range(UNSEEN, UNSEEN + options.rounds))
    else:
        fitted = fit(list(trials(coach, range(options.rounds))), options.log)
        fields = {"format_version": 1, "calibrations": list(map(asdict, fitted))}
        options.out.write_text(json.dumps(fields, indent=1) + "\n")


if __name__ == "__main__":
    main()

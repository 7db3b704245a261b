"""An agent's whole games, and the share of stages that it loses, by their number of large tiles.

The games are those of `tui2048 eval` with the same seed. Each is added to LOG as it ends, so a run
that is stopped goes on from there, and several processes can share one LOG.

python benchmarks/games.py LOG [--agent coach] [--model NAME] [--depth N] [--games N] [--first N]
                           [--seed N]
"""

import argparse
import json
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from time import thread_time

from tui2048 import Agent, Board, load_agent
from tui2048.agents.base import NO_GOAL, Outcome, Stop
from tui2048.agents.measuring.series import Report, Series
from tui2048.engine.rules.variant import USUAL

STAGE, STAGES_TO_32768 = 512, 64


def last_stage(end: Outcome) -> int:
    """The sum of the large tiles at the end, in 512s.

    A tile of 2^k has earned (k - 1) 2^k points, less 4 for each 4 that was spawned.
    """
    points, stage = end.score + 4 * USUAL.large_spawn * end.moves, 0
    for power in range(17, 8, -1):
        if points >= (earned := (power - 1) << power):
            points, stage = points - earned, stage + (1 << power) // STAGE
    return stage


def stage_losses(ends: Iterable[Outcome]) -> dict[int, tuple[int, int]]:
    """By the number of large tiles, the stages lost and played: to 32768, or with 7 beyond it."""
    lost, played = Counter[int](), Counter[int]()
    for last in map(last_stage, ends):
        for stage in range(last + 1):
            if stage < STAGES_TO_32768 or stage.bit_count() == 7:
                played[stage.bit_count()] += 1
                lost[stage.bit_count()] += stage == last
    return {count: (lost[count], played[count]) for count in sorted(played)}


def read(log: Path) -> dict[int, tuple[Outcome, float]]:
    """Each game's end and its seconds, by its number."""
    lines = map(json.loads, log.read_text().splitlines() if log.exists() else [])
    return {
        number: (Outcome(Board.parse(board), score, moves, False), seconds)
        for number, board, score, moves, seconds in lines
    }


def play(agent: Agent, numbers: range, seed: int, log: Path) -> None:
    series, (player,) = Series(USUAL, numbers.stop, seed), agent.players(USUAL, 1)
    for number in numbers:
        if number not in read(log):
            began = thread_time()
            (end,) = player([series.game(number)], Stop(), NO_GOAL)
            with log.open("a") as file:
                line = number, end.board.line, end.score, end.moves, thread_time() - began
                print(json.dumps(line), file=file)


def summarise(log: Path) -> None:
    ends, seconds = zip(*read(log).values(), strict=True)
    report = Report(USUAL, ends, sum(seconds))
    mean, ci95, reach = report.summary.mean, report.summary.ci95, report.summary.reach(USUAL)
    print(f"{len(ends)} games: {mean:,.0f} ± {ci95:,.0f}, {report.seconds / len(ends):.2f} s each")
    print(*(f"{tile}: {share:.1%}" for tile, share in reach.items() if int(tile) >= 2048), sep=", ")
    for count, (lost, played) in stage_losses(ends).items():
        print(f"{count} large tiles: {lost / played:.2%} of {played:,} stages lost")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path)
    parser.add_argument("--agent", default="coach")
    parser.add_argument("--model")
    parser.add_argument("--depth", type=int)
    parser.add_argument("--games", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="the number of the first game")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    agent = load_agent(options.agent, model=options.model, depth=options.depth, threads=1)
    play(agent, range(options.first, options.first + options.games), options.seed, options.log)
    summarise(options.log)


if __name__ == "__main__":
    main()

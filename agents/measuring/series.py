"""Playing many games, to measure an agent."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from time import perf_counter
from typing import Any

from tui2048.engine.board import Board
from tui2048.engine.game import Game
from tui2048.engine.rules.chance import series_start
from tui2048.engine.rules.variant import Variant, check_goal
from tui2048.engine.support.checks import check_range

from ..base import NO_GOAL, Agent, Merge, Outcome, Player, Stop
from .intervals import wilson_interval
from .summary import Summary

MAX_GAMES = 10_000_000


@dataclass(frozen=True)
class Report:
    variant: Variant
    outcomes: Sequence[Outcome]
    #: Playing time, without loading and compiling.
    seconds: float
    #: The tile whose making ended a game.
    until: int | None = None
    #: The seed of each game, where those are known.
    seeds: Sequence[int] = ()

    @cached_property
    def summary(self) -> Summary:
        ends = self.outcomes
        return Summary.of([end.score for end in ends], [end.top_tile for end in ends])

    @property
    def moves(self) -> int:
        return sum(end.moves for end in self.outcomes)

    @property
    def made(self) -> float:
        """The share of the games that made the tile `until`."""
        return sum(end.met_goal for end in self.outcomes) / max(len(self.outcomes), 1)

    @cached_property
    def results(self) -> list[dict[str, Any]]:
        """Each game's seed, score, moves, top tile and last board, in the order of the series."""
        return [
            {
                "seed": seed,
                "score": end.score,
                "moves": end.moves,
                "top_tile": end.top_tile,
                "board": list(end.board.tiles),
            }
            for seed, end in zip(self.seeds, self.outcomes, strict=False)
        ]

    def to_json(self) -> dict[str, Any]:
        fields = {
            **self.variant.to_json(),
            "games": self.summary.games,
            "mean": self.summary.mean,
            "ci95": self.summary.ci95,
            "max": self.summary.max,
            "reach": self.summary.reach(self.variant),
            "reach_interval": self.summary.reach_interval(self.variant),
            "ended": self.summary.ended_on(),
            "moves": self.moves,
            "seconds": self.seconds,
        }
        if self.until is not None:
            interval = wilson_interval(self.made, self.summary.games)
            fields |= {"until": self.until, "made": self.made, "made_interval": interval}
        return fields

    @classmethod
    def joined(cls, parts: Sequence["Report"]) -> "Report":
        """The report of all the games of some series under the same rules."""
        return replace(
            parts[0],
            outcomes=[outcome for part in parts for outcome in part.outcomes],
            seconds=sum(part.seconds for part in parts),
            seeds=[seed for part in parts for seed in part.seeds],
        )


@dataclass(frozen=True)
class Series:
    """Some games to play, from `board`, or from each of `boards` in turn, if any is given.

    A game depends on the seed and its number, not on the thread that plays it. Training draws
    its seeds from another range.
    """

    variant: Variant
    games: int
    seed: int = 0
    board: Board | None = None
    boards: Sequence[Board] = ()
    #: A game ends once a merge makes this tile.
    until: int | None = None

    def __post_init__(self) -> None:
        check_range("The games", self.games, 1, MAX_GAMES)
        if self.until is not None:
            check_goal(self.variant, self.until, "tile to play until")
        self.game(0)

    def game(self, number: int) -> Game:
        board = self.boards[number % len(self.boards)] if self.boards else self.board
        return Game(self.variant, series_start(self.seed) + number, board)

    def play(
        self,
        agent: Agent,
        threads: int = 1,
        stop: Stop | None = None,
        on_progress: Callable[[int], None] = lambda games: None,
    ) -> Report:
        """Have an agent play the games. Once stopped, report those before the first unfinished."""
        stop, agent = stop or Stop(), agent.serving(self.variant)
        players = agent.players(self.variant, min(threads, self.games))
        group, goal = agent.side_by_side, Merge(self.until) if self.until else NO_GOAL
        firsts, lock = iter(range(0, self.games, group)), threading.Lock()
        outcomes: dict[int, Outcome] = {}

        def work(play: Player) -> None:
            while not stop.is_set():
                with lock:
                    first = next(firsts, None)
                if first is None:
                    return
                numbers = range(first, min(first + group, self.games))
                ends = play([self.game(number) for number in numbers], stop, goal)
                outcomes.update(zip(numbers, ends, strict=False))

        began = perf_counter()
        with ThreadPoolExecutor(len(players), thread_name_prefix="eval") as pool:
            runs = [pool.submit(work, player) for player in players]
            try:
                while wait(runs, 0.1).not_done:
                    on_progress(len(outcomes))
            except BaseException:
                stop.set()
                raise
        seconds = perf_counter() - began
        for run in runs:
            run.result()
        # Short games end first, so those after one that was cut off would mislead.
        finished = range(next(number for number in count() if number not in outcomes))
        first_seed = series_start(self.seed)
        seeds = [first_seed + number for number in finished]
        return Report(self.variant, [outcomes[n] for n in finished], seconds, self.until, seeds)

"""Agents playing the same seed side by side, on a thread of their own, for a screen to watch."""

import math
import threading
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from time import monotonic

from tui2048.agents.base import Agent, Analysis, Stop
from tui2048.app.jobs.worker import Worker
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.support import compiling
from tui2048.storage.guard import explain

#: Moves a second; the last is flat out.
SPEEDS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, math.inf)
SECONDS_BETWEEN_GAMES = 4.0
#: If play falls more than this many seconds behind its pace, it does not hurry to catch up.
_MOST_LAG = 0.1


@dataclass(frozen=True)
class View:
    """One agent's game at one moment."""

    board: Board
    score: int = 0
    moves: int = 0
    #: The board before the last move, and that move.
    last: tuple[Board, Direction] | None = None
    #: The agent, and its view of the board; None while it loads.
    agent: Agent | None = None
    analysis: Analysis | None = None
    #: The score and top tile of each game that it has finished.
    results: tuple[tuple[int, int], ...] = ()


class Match:
    """Agents that play the same seed, taking turns.

    When all have lost, they go on to the next seed.
    """

    def __init__(
        self, first: Game, makers: Sequence[Callable[[], Agent]], speed: float, paused: bool = False
    ) -> None:
        #: Each is replaced whole, so any thread may read them.
        self.views = [View(first.board, first.score, first.move_count) for _ in makers]
        self.games = [first.copy() for _ in makers]
        self.speed, self.paused = speed, paused
        self.compiling = False
        self.failure: str | None = None
        self._makers = makers
        self._orders: deque[Callable[[], None]] = deque()
        self._wake, self._stop = threading.Event(), Stop()
        self._pace: deque[tuple[float, int]] = deque(maxlen=10)
        self._turns = 0

    def start(self) -> None:
        Worker.started(self._run)

    def close(self) -> None:
        self._stop.set()
        self._wake.set()

    def set_pace(self, *, speed: float | None = None, paused: bool | None = None) -> None:
        self.speed = speed or self.speed
        self.paused = self.paused if paused is None else paused
        self._pace.clear()
        self._wake.set()

    def step(self) -> None:
        self._orders.append(self._turn)
        self.set_pace(paused=True)

    def next_game(self) -> None:
        self._orders.append(self._next_game)
        self._wake.set()

    @property
    def is_over(self) -> bool:
        return all(view.analysis is not None and not view.analysis.moves for view in self.views)

    @property
    def measured_speed(self) -> float | None:
        """Each agent's moves a second, over the last few seconds."""
        if len(pace := self._pace.copy()) < 2:
            return None
        return (pace[-1][1] - pace[0][1]) / (pace[-1][0] - pace[0][0])

    @property
    def wins(self) -> list[int]:
        """For each agent, the finished games in which it had the highest score alone."""
        rounds = zip(*([score for score, _ in view.results] for view in self.views), strict=False)
        winners = [scores.index(max(scores)) for scores in rounds if scores.count(max(scores)) == 1]
        return [winners.count(side) for side in range(len(self.views))]

    def _run(self) -> None:
        try:
            with compiling.announced(lambda: setattr(self, "compiling", True)):
                for side, make in enumerate(self._makers):
                    (agent := make()).prepare(self.games[side].variant)
                    self.views[side] = replace(self.views[side], agent=agent)
                    self._look(side, None)
            self._play()
        except Exception as error:
            self.failure = explain(error)

    def _play(self) -> None:
        last = monotonic()
        while not self._stop.is_set():
            between = min(SECONDS_BETWEEN_GAMES, 100 / self.speed + 0.3)
            due = last + (between if self.is_over else 1 / self.speed)
            if self._orders:
                self._orders.popleft()()
                last = monotonic()
            elif self.paused or due > monotonic():
                self._wake.wait(None if self.paused else due - monotonic())
                self._wake.clear()
            else:
                last = max(due, monotonic() - _MOST_LAG)
                (self._next_game if self.is_over else self._turn)()

    def _turn(self) -> None:
        for side, view in enumerate(self.views):
            if view.agent is None or view.analysis is None:
                continue
            if (move := view.agent.move_in(self.games[side], view.analysis)) is not None:
                self.games[side].move(move)
                self._look(side, (view.board, move))
        self._turns += 1
        pace, now = self._pace.copy(), monotonic()
        if not pace or now > pace[-1][0] + 0.2:
            self._pace.append((now, self._turns))

    def _next_game(self) -> None:
        self._pace.clear()
        self.games = [Game(game.variant, game.seed + 1) for game in self.games]
        finished = min(len(view.results) for view in self.views)
        for side, view in enumerate(self.views):
            # A round that is left early counts for nobody.
            self.views[side] = replace(view, results=view.results[:finished])
            self._look(side, None)

    def _look(self, side: int, last: tuple[Board, Direction] | None) -> None:
        game, view = self.games[side], self.views[side]
        assert view.agent is not None
        analysis = view.agent.analyse(game.board, self._stop)
        ended = ((game.score, game.board.top_tile),) if analysis.best is None else ()
        facts = game.board, game.score, game.move_count
        self.views[side] = View(*facts, last, view.agent, analysis, view.results + ended)

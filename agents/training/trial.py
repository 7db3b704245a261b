"""One run of a comparison: train a recipe from a seed, then evaluate it."""

from __future__ import annotations

import hashlib
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Protocol

import psutil

from tui2048 import agents, engine
from tui2048.engine.support.errors import InputError, RunError

from ..base import Agent, Limit
from ..learning.learner import require_learner
from ..measuring.series import Report, Series
from ..models.info import LogEntry
from ..recipes.recipe import Recipe
from ..registry import LEARNERS
from ..request import Request
from .curve import Point, Scores
from .driver import Training


@cache
def code_version() -> str:
    """A digest of all the code that trains and evaluates."""
    digest = hashlib.sha256()
    for package in (engine, agents):
        folder = Path(package.__file__ or "").parent
        for name in sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.py")):
            digest.update(f"{name}\n{(folder / name).read_text('utf-8')}".encode())
    return digest.hexdigest()[:12]


@dataclass(frozen=True)
class TrialResult:
    """How a run's evaluation games went, and what its training took."""

    #: The score of each evaluation game.
    scores: list[int]
    top_tiles: list[int]
    #: The time that the training took.
    seconds: float = 0.0
    moves: int = 0
    peak_bytes: int = 0
    curve: Sequence[Point] = ()
    training_scores: Scores = field(default_factory=Scores)
    log: Sequence[LogEntry] = ()
    #: The tiles on the last board of the game that scored most.
    best_board: Sequence[int] = ()
    #: The `code_version` of the machine that made it.
    code: str = field(default_factory=code_version)
    #: The content of its model file, if that was asked for.
    model: bytes | None = field(default=None, repr=False)

    @classmethod
    def of(cls, report: Report) -> TrialResult:
        """The result of some games by an agent that needed no training."""
        ends = report.outcomes
        best = max(ends, key=lambda end: end.score)
        scores, top_tiles = [end.score for end in ends], [end.top_tile for end in ends]
        return cls(scores, top_tiles, best_board=best.board.tiles)


class Run(Protocol):
    """What a sweep runs: a `Trial`, or something like one."""

    @property
    def seed(self) -> int: ...

    @property
    def memory_bytes(self) -> int: ...

    def require(self) -> None:
        """Refuse what this machine can't run."""

    def run(
        self, scratch: str | None = ..., is_wanted: Callable[[], bool] = ...
    ) -> TrialResult: ...


def checking(is_wanted: Callable[[], bool]) -> Callable[[int], None]:
    """An `on_progress` that ends a run with a `RunError` once nobody wants its result."""

    def check(_: int) -> None:
        if not is_wanted():
            raise RunError("The run was given up.")

    return check


@dataclass(frozen=True)
class Trial:
    """Training a recipe from a seed, and judging it. It needs no file, so it can run anywhere."""

    recipe: Recipe
    seed: int
    eval_games: int
    #: Whether its result brings the model with it.
    keeps_model: bool = False

    def __post_init__(self) -> None:
        if getattr(self.recipe, "endgames", ""):
            raise InputError(
                "A comparison may run on any machine, so it can't use this one's tables. "
                "Use a preset without endgames."
            )
        self._series()

    @property
    def memory_bytes(self) -> int:
        return self.recipe.array_bytes + (LEARNERS[self.recipe.agent].process_mb << 20)

    def require(self) -> None:
        """Refuse a learner whose extra is not installed."""
        require_learner(self.recipe)

    def _series(self) -> Series:
        return Series(self.recipe.rules, self.eval_games, self.seed)

    def _agent(self, path: Path) -> Agent:
        """The agent to evaluate.

        It plays as in training: by its search if it had one, and else greedily.
        """
        recipe = self.recipe
        if not recipe.simulations:
            return Request(recipe.agent, lambda _: path, Limit(1)).build()
        limit = Limit(simulations=recipe.simulations)
        return Request("mcts", lambda _: path, limit, style=recipe.search_style).build()

    def run(
        self, scratch: str | None = None, is_wanted: Callable[[], bool] = lambda: True
    ) -> TrialResult:
        """Run on one thread, keeping the model in a temporary folder within `scratch`.

        It ends soon, with a `RunError`, once nobody wants its result.
        """
        check = checking(is_wanted)
        with tempfile.TemporaryDirectory(dir=scratch) as folder:
            training = Training(self.recipe, Path(folder) / "model", seed=self.seed)
            training.start()
            peak = psutil.Process().memory_info().rss
            try:
                while not training.wait(0.1):
                    peak = max(peak, psutil.Process().memory_info().rss)
                    check(0)
            finally:
                training.stop()
                training.wait()
            report = self._series().play(self._agent(training.path), on_progress=check)
            model = training.path.read_bytes() if self.keeps_model else None
        return replace(
            TrialResult.of(report),
            seconds=training.progress.seconds,
            moves=training.progress.moves,
            peak_bytes=peak,
            curve=training.curve,
            training_scores=training.scores,
            log=training.log,
            model=model,
        )

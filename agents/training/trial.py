"""One run of a comparison: train a recipe from a seed, then evaluate it."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import psutil

from tui2048.engine.errors import InputError, RunError

from ..base import Agent, Limit
from ..measuring.series import Series
from ..recipes.recipe import Recipe
from ..registry import LEARNERS
from ..request import Request
from .driver import Training


@dataclass(frozen=True)
class TrialResult:
    #: Of each evaluation game.
    scores: list[int]
    top_tiles: list[int]
    #: Of the training.
    seconds: float
    moves: int
    peak_bytes: int


@dataclass(frozen=True)
class Trial:
    """It carries all that it needs, and its result is small, so it can run on any machine."""

    recipe: Recipe
    seed: int
    eval_games: int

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

    def _series(self) -> Series:
        return Series(self.recipe.rules, self.eval_games, self.seed)

    def _agent(self, path: Path) -> Agent:
        """A model is judged as it played in training: by its search if it had one, or greedily."""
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

        def check(_: int = 0) -> None:
            if not is_wanted():
                raise RunError("The run was given up.")

        with tempfile.TemporaryDirectory(dir=scratch) as folder:
            training = Training(self.recipe, Path(folder) / "model", seed=self.seed)
            training.start()
            peak = psutil.Process().memory_info().rss
            try:
                while not training.wait(0.1):
                    peak = max(peak, psutil.Process().memory_info().rss)
                    check()
            finally:
                training.stop()
                training.wait()
            report = self._series().play(self._agent(training.path), on_progress=check)
        scores, top_tiles, _ = map(list, zip(*report.outcomes, strict=True))
        return TrialResult(
            scores, top_tiles, training.progress.seconds, training.progress.moves, peak
        )

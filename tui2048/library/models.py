"""A stored model, as a program sees it."""

from __future__ import annotations

import os
import shutil
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tui2048.agents.base import Agent, Limit
from tui2048.engine.board import Board
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.checks import check_keywords, path_text
from tui2048.engine.support.errors import InputError
from tui2048.engine.support.files import replacing

from .agents import load_agent

if TYPE_CHECKING:
    from tui2048.agents.ntuple.weights import Evaluator
    from tui2048.engine.kernels.compiler import Array


class Model:
    """A stored model. `info` has its recipe, totals and history."""

    def __init__(self, path: Path) -> None:
        from tui2048.agents.models.file import read_info

        self.path, self.name, self.info = path, path.stem, read_info(path)

    @property
    def rules(self) -> Variant:
        return self.info.recipe.rules

    def agent(self, limit: Limit | None = None, **options: Any) -> Agent:
        """An agent that plays by it, with the options of `load_agent`. By default, at depth 1."""
        check_keywords(load_agent, options, "A model's agent")
        if limit is None and not options.keys() & {"depth", "think_ms", "simulations"}:
            limit = Limit(1)
        return load_agent(options.pop("name", None), model=self.path, limit=limit, **options)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a whole copy, which can be trained on."""
        with self.path.open("rb") as original, replacing(Path(path_text("The file", path))) as copy:
            shutil.copyfileobj(original, copy)

    def values(self, boards: Board | Sequence[Board] | Array) -> Array:
        """The network's value of each board, or of each board in an array of tile codes.

        An n-tuple network's is the sum of its look-ups. A DQN's is that of its best move.
        """
        from tui2048.agents.custom.value_function import FunctionGuide
        from tui2048.agents.guides.guide import load_guide
        from tui2048.agents.ntuple.reading import values_of
        from tui2048.engine.kernels.batch import checked_array

        codes = checked_array(boards, self.rules)
        if self._evaluator is not None:
            return values_of(self._evaluator, codes)
        if isinstance(guide := load_guide(self.path, self.rules), FunctionGuide):
            return guide.values(codes)
        values: Array = guide.worths(codes).worths.max(axis=1)
        values[values == float("-inf")] = 0
        return values

    @property
    def weights(self) -> list[Array]:
        """Copies of its weights. A pattern's table has an axis for each cell, and is indexed by
        tile codes.

        Unshared tables have one more axis first, for the symmetry. A DQN has each layer's matrix
        and then its bias.
        """
        return self._copied_weights

    @weights.setter
    def weights(self, _: object) -> None:
        raise InputError(
            "A model's weights are copies, so setting them would change nothing. To play by "
            "weights of your own, give `load_agent` a value function."
        )

    @cached_property
    def _copied_weights(self) -> list[Array]:
        from tui2048.agents.dqn.recipe import DqnRecipe
        from tui2048.agents.models.file import ModelFile
        from tui2048.agents.ntuple.reading import by_codes

        if self._evaluator is not None:
            return by_codes(self._evaluator)
        recipe = self.info.recipe
        with ModelFile(self.path) as model:
            weights = model.array(model.playing_array)
        if not isinstance(recipe, DqnRecipe):
            return [weights]
        return [array for layer in recipe.shape.split(weights) for array in layer]

    @cached_property
    def _evaluator(self) -> Evaluator | None:
        from tui2048.agents.models.file import ModelFile
        from tui2048.agents.ntuple.weights import load_unrounded

        with ModelFile(self.path) as model:
            return load_unrounded(model) if self.info.recipe.agent == "ntuple" else None

    def __repr__(self) -> str:
        recipe, games = self.info.recipe, self.info.total_games
        return f"<Model {self.name}: {recipe.agent} {recipe.network_name}, {games:,} games>"


def load_model(name_or_path: str | os.PathLike[str]) -> Model:
    """A bundled model, one of the person's own, or a file."""
    from tui2048.storage import catalogue

    return Model(catalogue.find(path_text("The model", name_or_path)))

"""An instance of a person's own learner. `docs/library.md` says what its class must have."""

import threading
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import InputError, RunError, excerpt

from ..guides.guide import Guide
from ..models.info import MEASURE_NAME
from .plugins import loading, named
from .recipe import OwnRecipe, digest_of
from .running import fault, run
from .source import Source
from .value_function import FunctionGuide, MoveGuide

_METHODS = ("learn", "get_weights", "set_weights")
#: The log has columns of these names already, so no measure may take one.
_TAKEN_NAMES = ("steps", "score", "seed", "label")
_MOST_MEASURES = 16


class Instance:
    """A person's learner, wrapped so that one thread calls it at a time, and its errors name it."""

    def __init__(self, recipe: OwnRecipe, seed: int) -> None:
        if not recipe.learner:
            raise InputError("Name the learner to train, as --agent FILE.py:CLASS.")
        self.name, self._lock = recipe.network_name, threading.Lock()
        with loading(f"the learner {excerpt(recipe.learner, 200)}"):
            kind = named(run(_source_of(recipe)), self.name)
            self._own = kind(recipe.rules, seed, **recipe.set)
        #: Whether it values the moves on a board, and not the boards after them.
        self.has_actions = self.has("move_values") and not self.has("values")
        needed = ("move_values" if self.has_actions else "values", *_METHODS)
        if missing := [method for method in needed if not self.has(method)]:
            raise InputError(f"The learner {self.name} has no method {', '.join(missing)}.")

    def has(self, method: str) -> bool:
        return callable(getattr(self._own, method, None))

    def call(self, method: str, *arguments: Any) -> Any:
        try:
            with self._lock:
                return getattr(self._own, method)(*arguments)
        except (Exception, SystemExit) as error:
            raise RunError(f"{self.name}.{method} failed with {fault(error)}") from error

    def guide(self, rules: Variant) -> Guide:
        if self.has_actions:
            return MoveGuide(partial(self.call, "move_values"), f"{self.name}.move_values", rules)
        return FunctionGuide(partial(self.call, "values"), f"{self.name}.values", rules)

    def learn(self, *arguments: Any) -> dict[str, float]:
        """Have it learn from a step, and give the measures that it reports."""
        reported = self.call("learn", *arguments)
        if not isinstance(reported, Mapping):
            return {}
        try:
            measures = {name: float(value) for name, value in reported.items()}
            is_named = all(MEASURE_NAME.fullmatch(name) for name in measures)
        except (TypeError, ValueError, RuntimeError):
            raise RunError(f"Each measure from {self.name}.learn must be one number.") from None
        if not is_named or len(measures) > _MOST_MEASURES or measures.keys() & _TAKEN_NAMES:
            raise RunError(
                f"{self.name}.learn may give up to {_MOST_MEASURES} measures. Name each in "
                f"letters, digits and '_', and as none of {', '.join(_TAKEN_NAMES)}."
            )
        return measures

    def choose(self, boards: Array, legal: Array) -> Array:
        """The moves that it wants to try in training."""
        moves = np.asarray(self.call("choose", boards, legal.copy()))
        is_whole = moves.shape == (len(boards),) and moves.dtype.kind in "iu"
        if not (
            is_whole and np.isin(moves, range(4)).all() and legal[range(len(moves)), moves].all()
        ):
            raise RunError(f"{self.name}.choose must give a legal move, 0 to 3, for each board.")
        return moves

    def weights(self) -> Array:
        try:
            weights = np.array(self.call("get_weights"), np.float32).ravel()
        except (TypeError, ValueError):
            weights = np.zeros(0, np.float32)
        if not len(weights):
            raise RunError(f"{self.name}.get_weights must give one array of numbers.")
        return weights


def _source_of(recipe: OwnRecipe) -> Source:
    """The kept source. A model of format 3 has only the digest of its file, which must match."""
    file = recipe.learner.rpartition(":")[0]
    if recipe.source:
        return Source.of(file, recipe.source)
    source = Source.read(file)
    if digest_of(Path(file)) != recipe.digest:
        raise InputError(
            "the file has changed since it trained this model. Put back the old one, or go on "
            "with the new: `tui2048 train --resume --name MODEL --agent FILE.py:CLASS`."
        )
    return source

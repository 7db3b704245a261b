"""A person's own value function, which sees many boards at a call, as a guide and as an agent."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tui2048.engine.kernels.batch import slide_many
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import InputError, RunError

from ..base import Agent, Limit, ValueFunction
from ..guides.agent import searching
from ..guides.guide import Guide, Worths
from ..recipes.style import SearchStyle
from ..registry import resolve
from .running import fault

#: The most boards that a function is given at once, which bounds the memory.
_AT_ONCE = 4096


class FunctionGuide(Guide):
    """Values a move by its reward, plus a function of the board after it."""

    discount, unit = 1.0, "value"

    def __init__(self, function: ValueFunction, name: str, variant: Variant) -> None:
        self._function, self._name, self.variant = function, name, variant

    def worths(self, boards: Array, rollout: int = 0, seeds: Array | None = None) -> Worths:
        if rollout:
            raise InputError(f"{self._name} values a leaf by itself. Leave out --rollout.")
        after, rewards, legal = slide_many(self.variant, boards)
        states = after[legal]
        parts = [self.values(states[at : at + _AT_ONCE]) for at in range(0, len(states), _AT_ONCE)]
        worths = np.full(legal.shape, -np.inf)
        worths[legal] = rewards[legal] + np.concatenate([np.zeros(0), *parts])
        return Worths(rewards, worths)

    def gains(self, boards: Array) -> Array:
        return slide_many(self.variant, boards).rewards

    def values(self, after: Array) -> Array:
        """The function's values of some rows of a kernel's codes."""
        return _numbers(self._function, self._name, as_grids(after, self.variant), 1).ravel()


class MoveGuide(Guide):
    """Ranks the moves on a board by a function of that board, such as a Q-network or a policy."""

    discount, unit, has_values = 1.0, "value", False

    def __init__(self, function: Callable[[Array], Any], name: str, variant: Variant) -> None:
        self._function, self._name, self.variant = function, name, variant

    def worths(self, boards: Array, rollout: int = 0, seeds: Array | None = None) -> Worths:
        if rollout:
            raise self.no_search()
        _, rewards, legal = slide_many(self.variant, boards)
        values = _numbers(self._function, self._name, as_grids(boards, self.variant), 4)
        return Worths(rewards, np.where(legal, values, -np.inf))

    def no_search(self) -> InputError:
        """The refusal of a search. A policy's numbers for different boards can't be compared."""
        return InputError(f"{self._name} ranks moves and values no board, so it can't be searched.")


def as_grids(boards: Array, rules: Variant) -> Array:
    """A copy of some rows of a kernel's codes, by rows and columns."""
    return boards[:, : rules.size.cells].reshape(-1, *rules.size).copy()


def _numbers(function: Callable[[Array], Any], name: str, grids: Array, per_board: int) -> Array:
    """Call a person's function on some boards, and check that it gives `per_board` numbers for
    each.
    """
    try:
        values = np.asarray(function(grids), float)
    except RunError:
        raise
    except Exception as error:
        raise RunError(f"The function {name} failed with {fault(error)}") from error
    if values.size != per_board * len(grids) or not np.isfinite(values).all():
        wanted = "a finite number" if per_board == 1 else f"{per_board} finite numbers"
        raise RunError(f"The function {name} must give {wanted} for each board.")
    return values.reshape(-1, per_board)


def agent_of(function: ValueFunction, limit: Limit, style: SearchStyle | None = None) -> Agent:
    """Expectimax over a function; or with simulations or a style, a tree search."""
    name = getattr(function, "__name__", "function")

    def source(rules: Variant) -> tuple[Guide, None]:
        return FunctionGuide(function, name, rules), None

    if limit.simulations or style not in (None, SearchStyle()):
        tree: Agent = resolve("mcts.agent:MctsAgent")(source, limit, style or SearchStyle())
        return tree
    return searching(name, source, limit)

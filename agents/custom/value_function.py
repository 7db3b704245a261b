"""Expectimax over a person's own value function, which sees many boards at a call."""

from functools import partial

import numpy as np

from tui2048.engine.errors import InputError, RunError
from tui2048.engine.kernels.batch import slide_many
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules import Variant

from ..base import Agent, Limit, ValueFunction
from ..guides.agent import GuidedAgent
from ..guides.guide import Guide, Worths
from ..recipes.style import SearchStyle
from ..registry import resolve

#: Nothing is pruned or remembered, so each depth costs some 40 times the last.
USUAL_DEPTH, MOST_DEPTH = 2, 4
#: The most after-states that are opened up at once, which bounds the memory.
_AT_ONCE = 4096


class FunctionGuide(Guide):
    discount, unit = 1.0, "value"

    def __init__(self, function: ValueFunction, name: str, variant: Variant, depth: int) -> None:
        self._function, self._name, self.variant, self._depth = function, name, variant, depth

    def worths(self, boards: Array, rollout: int = 0, seeds: Array | None = None) -> Worths:
        if rollout:
            raise InputError(f"{self._name} values a leaf by itself. Leave out --rollout.")
        return self._worths(boards, self._depth)

    def _worths(self, boards: Array, depth: int) -> Worths:
        after, rewards, legal = slide_many(self.variant, boards)
        value, states = (
            self.values if depth == 1 else lambda a: self._means(a, depth),
            after[legal],
        )
        parts = [value(states[at : at + _AT_ONCE]) for at in range(0, len(states), _AT_ONCE)]
        worths = np.full(legal.shape, -np.inf)
        worths[legal] = rewards[legal] + np.concatenate([np.zeros(0), *parts])
        return Worths(rewards, worths)

    def _means(self, after: Array, depth: int) -> Array:
        """Over the spawns, of the best move's worth. A game that is over is worth 0."""
        rows, cells = np.nonzero(after[:, : self.variant.size.cells] == 0)
        total = np.zeros(len(after))
        for code, chance in self.variant.spawn_odds:
            boards = after[rows]
            boards[np.arange(len(rows)), cells] = code
            best = self._worths(boards, depth - 1).worths.max(axis=1)
            total += chance * np.bincount(rows, np.where(np.isinf(best), 0, best), len(after))
        means: Array = total / np.bincount(rows, minlength=len(after))
        return means

    def values(self, after: Array) -> Array:
        """The function's own, of some rows of a kernel's codes."""
        size = self.variant.size
        try:
            values = np.asarray(self._function(after[:, : size.cells].reshape(-1, *size)), float)
        except RunError:
            raise
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise RunError(f"The function {self._name} failed with {cause}") from error
        if values.size != len(after) or not np.isfinite(values).all():
            raise RunError(f"The function {self._name} must give a finite number for each board.")
        return values.ravel()


def depth_within(limit: Limit) -> Limit:
    """The depth to which a value function is searched. It keeps to no clock."""
    if (depth := limit.depth or USUAL_DEPTH) > MOST_DEPTH:
        raise InputError(f"A value function is searched by depth, up to the limit of {MOST_DEPTH}.")
    return Limit(depth)


def agent_of(function: ValueFunction, limit: Limit, style: SearchStyle | None = None) -> Agent:
    """Expectimax over a function; or with simulations or a style, a tree search."""
    name = getattr(function, "__name__", "function")

    def source(rules: Variant, depth: int = 1) -> tuple[Guide, None]:
        return FunctionGuide(function, name, rules, depth), None

    if limit.simulations or style not in (None, SearchStyle()):
        searching: Agent = resolve("mcts.agent:MctsAgent")(source, limit, style or SearchStyle())
        return searching
    limit = depth_within(limit)
    agent = GuidedAgent(name, partial(source, depth=limit.depth or 1))
    agent.limit = limit
    return agent

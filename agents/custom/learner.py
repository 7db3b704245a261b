"""Training a person's own learner, and playing by it. `docs/library.md` says what it must have."""

import sys
import threading
from functools import partial
from time import monotonic
from typing import Any

import numpy as np

from tui2048.engine.errors import InputError, RunError, describe, excerpt
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules import Variant

from ..base import Agent
from ..guides.agent import GuidedAgent
from ..guides.guide import Guide
from ..learning.games import Tickets, TrainingGames
from ..learning.learner import SLICE_SECONDS, Slice, Worker
from ..models.file import ArraySource, ModelFile
from ..request import Request
from . import plugins
from .recipe import OwnRecipe
from .value_function import FunctionGuide, depth_within

_METHODS = ("values", "learn", "get_weights", "set_weights")


class _Checked:
    """An instance of the person's class. It serves one thread at a time, and is blamed by name."""

    def __init__(self, recipe: OwnRecipe, seed: int) -> None:
        if not recipe.learner:
            raise InputError("Name the learner to train, as --agent FILE.py:CLASS.")
        self.name, self._lock = recipe.network_name, threading.Lock()
        try:
            self._own = plugins.find(recipe.learner)(recipe.rules, seed)
        except Exception as error:
            named = excerpt(recipe.learner, 200)
            raise InputError(f"Can't load the learner {named}: {describe(error)}") from error
        if missing := [each for each in _METHODS if not callable(getattr(self._own, each, None))]:
            raise InputError(f"The learner {self.name} has no method {', '.join(missing)}.")

    def call(self, method: str, *arguments: Any) -> Any:
        try:
            with self._lock:
                return getattr(self._own, method)(*arguments)
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise RunError(f"{self.name}.{method} failed with {cause}") from error

    def guide(self, rules: Variant, depth: int = 1) -> Guide:
        return FunctionGuide(partial(self.call, "values"), f"{self.name}.values", rules, depth)


class OwnLearner:
    """Plays games side by side by the learner's best moves, and hands it each step to learn."""

    def __init__(self, recipe: OwnRecipe, seed: int, model: ModelFile | None) -> None:
        self._recipe, self._rate, self._own = recipe, recipe.rate, _Checked(recipe, seed % 2**32)
        if model is not None:
            self._own.call("set_weights", model.array("weights"))
        # New games go on starting to the end. Were the last few left to play out alone, a network
        # would be fitted to their boards, and forget the rest.
        tickets = Tickets(seed, model.info.total_games if model else 0, None)
        self._games_left = recipe.games or sys.maxsize
        self._games = TrainingGames(recipe.rules, recipe.side_by_side, tickets)
        #: The last after-state of each game.
        self._previous = np.zeros_like(self._games.boards)

    def workers(self, threads: int) -> list[Worker]:
        """One, whatever the threads. A framework such as PyTorch has threads of its own."""
        return [self._work]

    def set_rate(self, rate: float) -> None:
        self._rate = rate

    def arrays(self) -> dict[str, ArraySource]:
        try:
            weights = np.array(self._own.call("get_weights"), np.float32).ravel()
        except (TypeError, ValueError):
            weights = np.zeros(0, np.float32)
        if not len(weights):
            raise RunError(f"{self._own.name}.get_weights must give one array of numbers.")
        return {"weights": ArraySource.of(weights)}

    def guide(self) -> Guide:
        return self._own.guide(self._recipe.rules)

    def _work(self) -> Slice | None:
        if not self._games_left:
            return None
        games, end = self._games, monotonic() + SLICE_SECONDS
        moves, scores, top_tiles = 0, list[int](), list[int]()
        while monotonic() < end and len(scores) < self._games_left:
            self._step()
            games.refill()
            done = games.report()
            moves += done.moves
            scores += done.scores
            top_tiles += done.top_tiles
        counted = min(len(scores), self._games_left)
        self._games_left -= counted
        return Slice(moves, scores[:counted], top_tiles[:counted])

    def _step(self) -> None:
        """Make a move in every game. A game that it ends gives a last step, which leads nowhere."""
        games = self._games
        lanes, moves = np.flatnonzero(~games.over), np.zeros(len(games.boards), np.int64)
        moves[lanes] = self.guide().worths(games.boards[lanes]).worths.argmax(axis=1)
        after, going_on = (
            games.slides.after[np.arange(len(moves)), moves],
            lanes[games.moves[lanes] > 0],
        )
        rewards = games.step(moves)
        ended = lanes[games.over[lanes]]
        boards = self._shaped(self._previous[going_on], after[ended])
        following = self._shaped(after[going_on], after[ended])
        gains = np.concatenate([rewards[going_on], np.zeros(len(ended), np.float32)])
        self._previous = after
        if len(boards):
            is_over = np.arange(len(boards)) >= len(going_on)
            self._own.call("learn", boards, gains, following, is_over, self._rate)

    def _shaped(self, *parts: Array) -> Array:
        """Rows of a kernel's codes, by rows and columns."""
        size = self._recipe.rules.size
        return np.concatenate(parts)[:, : size.cells].reshape(-1, *size)


def read_guide(model: ModelFile, variant: Variant, depth: int = 1) -> Guide:
    """This runs the file that the model names."""
    recipe = model.info.recipe
    if not isinstance(recipe, OwnRecipe):
        raise InputError(f"The model {model.path.stem} is for the {recipe.agent} agent.")
    (own := _Checked(recipe, 0)).call("set_weights", model.array(model.playing_array))
    return own.guide(variant, depth)


def build(request: Request) -> Agent:
    """Expectimax over the learner's values."""
    limit = depth_within(request.limit)

    def source(rules: Variant) -> tuple[Guide, str]:
        with ModelFile(request.model_for(rules)) as model:
            model.require_variant(rules)
            return read_guide(model, rules, limit.depth or 1), model.path.stem

    agent = GuidedAgent(request.name, source)
    agent.limit = limit
    return agent

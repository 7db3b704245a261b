"""Training a person's own learner, and playing by it."""

import logging
import sys
from collections import defaultdict
from functools import cache, partial
from time import monotonic

import numpy as np

from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import InputError

from ..base import Agent
from ..guides.agent import GuidedAgent, model_guide, searching
from ..guides.guide import Guide
from ..learning.games import Tickets, TrainingGames
from ..learning.learner import SLICE_SECONDS, Slice, Worker
from ..models.file import ArraySource, ModelFile, NotFiniteError
from ..request import Request
from .instance import Instance
from .recipe import OwnRecipe
from .value_function import MoveGuide, as_grids


class OwnLearner:
    """Plays games side by side for the learner, and hands it each step to learn from."""

    def __init__(self, recipe: OwnRecipe, seed: int, model: ModelFile | None) -> None:
        self._recipe, self._rate, self._own = recipe, recipe.rate, Instance(recipe, seed % 2**32)
        if model is not None:
            weights = model.array("weights")
            is_changed = recipe.code != getattr(model.info.recipe, "code", None)
            if is_changed and len(self._own.weights()) != len(weights):
                raise InputError(
                    f"With these changes {self._own.name} has another number of weights than the "
                    "model. Train a new one."
                )
            self._own.call("set_weights", weights)
        # New games go on starting to the end. Were the last few left to play out alone, a network
        # would be fitted to their boards, and forget the rest. So no lane is ever idle.
        tickets = Tickets(seed, model.info.total_games if model else 0, None)
        self._budget = self._games_left = recipe.games or sys.maxsize
        self._games = TrainingGames(recipe.rules, recipe.side_by_side, tickets)
        #: The last after-state of each game.
        self._previous = np.zeros_like(self._games.boards)

    def workers(self, threads: int) -> list[Worker]:
        """One worker, however many threads there are.

        A framework such as PyTorch has threads of its own.
        """
        return [self._work]

    def set_rate(self, rate: float) -> None:
        self._rate = rate

    def arrays(self) -> dict[str, ArraySource]:
        return {"weights": ArraySource.of(self._own.weights())}

    def guide(self) -> Guide:
        return self._own.guide(self._recipe.rules)

    def _work(self) -> Slice | None:
        if not self._games_left:
            return None
        end, moves, steps = monotonic() + SLICE_SECONDS, 0, 0
        measures: dict[str, list[float]] = defaultdict(list)
        counted = Slice(0, [], [], [], measures=measures)
        while self._games_left and monotonic() < end:
            reported = self._step_moves() if self._own.has_actions else self._step_after_states()
            if not np.isfinite(list(reported.values())).all():
                raise NotFiniteError
            for name, value in reported.items():
                measures[name].append(value)
            self._games.refill()
            done = self._games.report()
            moves, steps = moves + done.moves, steps + 1
            for score, tile, number in zip(done.scores, done.top_tiles, done.numbers, strict=True):
                if number < self._budget:
                    counted.scores.append(score)
                    counted.top_tiles.append(tile)
                    counted.numbers.append(number)
                    self._games_left -= 1
        return counted._replace(moves=moves, steps=steps)

    def _choose(self) -> Array:
        games = self._games
        if self._own.has_actions and self._own.has("choose"):
            return self._own.choose(as_grids(games.boards, games.variant), games.slides.legal)
        best: Array = self.guide().worths(games.boards).worths.argmax(axis=1)
        return best

    def _step_moves(self) -> dict[str, float]:
        """Make a move in every game, and teach the way from each board to the next."""
        games, moves = self._games, self._choose()
        boards = as_grids(games.boards, games.variant)
        rewards = games.step(moves)
        following, legal = as_grids(games.boards, games.variant), games.slides.legal.copy()
        return self._own.learn(boards, moves, rewards, following, legal, self._rate)

    def _step_after_states(self) -> dict[str, float]:
        """Make a move in every game, and teach the way from each after-state to the next.

        A game that the move ends gives one more step, which leads nowhere.
        """
        games, moves = self._games, self._choose()
        after, going_on = games.slides.after[np.arange(len(moves)), moves], games.moves > 0
        rewards = games.step(moves)
        last = after[games.over]
        boards = as_grids(np.concatenate([self._previous[going_on], last]), games.variant)
        following = as_grids(np.concatenate([after[going_on], last]), games.variant)
        gains = np.concatenate([rewards[going_on], np.zeros(len(last), np.float32)])
        is_over = np.arange(len(boards)) >= going_on.sum()
        self._previous = after
        if not len(boards):
            return {}
        return self._own.learn(boards, gains, following, is_over, self._rate)


def read_guide(model: ModelFile, variant: Variant) -> Guide:
    """The guide in a model. This runs the source that it keeps."""
    recipe = model.info.recipe
    if not isinstance(recipe, OwnRecipe):
        raise InputError(f"The model {model.path.stem} is for the {recipe.agent} agent.")
    instance = Instance(recipe, 0)
    instance.call("set_weights", model.array(model.playing_array))
    return instance.guide(variant)


def build(request: Request) -> Agent:
    """Expectimax over the learner's values. One with actions plays its best, with no search."""
    source = cache(partial(model_guide, request))
    guide, _ = source(request.rules)
    if not isinstance(guide, MoveGuide):
        return searching(request.name, source, request.limit)
    if (request.limit.depth or 1) > 1:
        logging.getLogger("tui2048").warning(
            "This model ranks moves and does not search, so its depth does nothing."
        )
    return GuidedAgent(request.name, source)

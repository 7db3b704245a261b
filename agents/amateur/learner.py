"""The learner of an amateur's chances."""

from typing import Any

import numpy as np

from tui2048.engine.kernels.batch import Batch
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.chance import training_start
from tui2048.engine.rules.variant import USUAL

from ..guides.guide import Guide
from ..learning.games import Tickets
from ..learning.learner import Slice, Worker
from ..machine import memory
from ..models.file import ArraySource, ModelFile
from ..ntuple.guide import NTupleGuide
from ..ntuple.weights import load_for_training
from ..search.heuristic import heuristic_evaluator
from . import chance_kernels, habit_kernels
from .agent import HabitGuide
from .levels import habits_at
from .recipe import TARGETS, AmateurRecipe

#: A slice of training plays this number of games divided by the level, and so takes some 50 ms.
_SLICE = 32 * 1024
#: The share of the games that are played with the amateur's own habits.
_OWN_GAMES = 0.5
#: How many games two other players play, to give boards from which some training games start.
_OTHER_GAMES, _TEACHERS_GAMES = 8192, 2048


class AmateurLearner:
    """Learns how often the amateur of one level makes their target. Threads share the weights."""

    def __init__(self, recipe: AmateurRecipe, seed: int, model: ModelFile | None = None) -> None:
        self._recipe, self._rate = recipe, recipe.rate
        self._weights = memory.zeros(recipe.array_sizes["weights"], np.float32)
        self._sums = memory.zeros(len(self._weights), np.uint64)
        if model is not None:
            load_for_training(model, self._weights, self._sums)
        self._tickets = Tickets(seed, model.info.total_games if model else 0, recipe.games)
        self._guide = HabitGuide(habits_at(recipe.level))
        self._starts = _start_boards(recipe.level, self._guide, seed)

    def set_rate(self, rate: float) -> None:
        """Change the learning rate."""
        self._rate = rate

    def guide(self) -> Guide:
        """The amateur itself, whose play does not change as its chances are learned."""
        return self._guide

    def arrays(self) -> dict[str, ArraySource]:
        """All that a checkpoint must hold."""
        return {"weights": ArraySource.of(self._weights), "sums": ArraySource.of(self._sums)}

    def workers(self, threads: int) -> list[Worker]:
        """A compiled worker for each thread."""
        return [self._worker() for _ in range(threads)]

    def _worker(self) -> Worker:
        recipe, network = self._recipe, self._recipe.build_network()
        places, paths = (
            chance_kernels.new_places(network),
            memory.zeros(1, chance_kernels.PATH),
        )
        arrays = (array.reshape(TARGETS, -1) for array in (self._weights, self._sums))
        fixed = (
            *self._guide.kernel_arguments(),
            network,
            *arrays,
            places,
            recipe.level.bit_length() - 1,
        )

        def play(seeds: list[int]) -> Slice:
            sights, games = (
                np.zeros(len(seeds), t) for t in (habit_kernels.SIGHT, habit_kernels.GAME)
            )
            random = np.random.default_rng([seed % 2**64 for seed in seeds[:1]])
            games["seed"], sights["board"] = seeds, random.choice(self._starts, len(seeds))
            rule = float(self._rate), float(recipe.lam), float(recipe.random_moves)
            arguments: tuple[Any, ...] = (
                *fixed,
                *rule,
                paths,
                sights,
                games,
                self._players(len(seeds), random),
            )
            chance_kernels.train(*arguments)
            top_tiles = 1 << sights["board"].max(axis=1).astype(int)
            moves, scores = int(games["moves"].sum()), games["score"].tolist()
            return Slice(moves, scores, top_tiles.tolist(), self._tickets.numbers(seeds))

        def work() -> Slice | None:
            return play(seeds) if (seeds := self._tickets.take(_SLICE // recipe.level)) else None

        play([])
        return work

    def _players(self, games: int, random: np.random.Generator) -> Array:
        """A row of habits for each game: the amateur's, or those scaled at random."""
        habits = np.array(habits_at(self._recipe.level))
        scales = np.exp(random.normal(0, 0.8, (games, len(habits))))
        # Some keep to no corner at all, and play by their insight alone.
        scales[:, : habit_kernels.INSIGHT] *= random.uniform(-0.2, 1.5, (games, 1)).clip(0)
        scales[random.random(games) < _OWN_GAMES] = 1
        players: Array = habits * scales
        return players


def _start_boards(level: int, amateur: HabitGuide, seed: int) -> Array:
    """Boards to start training games from: openings, and as many from other players' games.

    One player is the hand-made evaluation, which spreads its large tiles as no corner player does.
    The other is the teacher, whose games get near the target far more often than the amateur's.
    """
    last_target = level << TARGETS - 1
    untidy = NTupleGuide(heuristic_evaluator(USUAL))
    openings, later = _boards_met(untidy, _OTHER_GAMES, last_target, seed)
    _, late = _boards_met(NTupleGuide(amateur.teacher), _TEACHERS_GAMES, last_target, seed)
    return np.concatenate([late, later, np.resize(openings, later.shape)])


def _boards_met(player: Guide, games: int, goal: int, seed: int) -> tuple[Array, Array]:
    """The openings of some games to a goal, and every sixteenth board after them."""
    batch, lanes = Batch(USUAL, games), np.arange(games)
    batch.start(lanes, training_start(~seed, 0) + lanes)
    openings, met = batch.boards.copy(), []
    while (playing := ~batch.over & (batch.top_tiles < goal)).any():
        met.append(batch.boards[playing & (batch.moves % 16 == lanes % 16)])
        batch.step(player.worths(batch.boards).worths.argmax(axis=1))
    return openings, np.concatenate(met)

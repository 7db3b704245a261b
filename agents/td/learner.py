"""The n-tuple learner: its weights, and a worker for each training thread."""

import threading
from collections.abc import Sequence
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.chance import SEED_LIMIT, training_start
from tui2048.engine.support.errors import InputError

from ..guides.guide import Guide
from ..learning.learner import Slice, Worker
from ..machine import memory
from ..models.file import ArraySource, ModelFile, NotFiniteError
from ..ntuple.effects import UNKNOWN, EffectNetwork
from ..ntuple.guide import NTupleGuide
from ..ntuple.recipe import NTupleRecipe
from ..ntuple.twins import paired
from ..ntuple.weights import Evaluator, as_source, load_for_training
from . import lane_kernels

#: Look-ups in a slice of training, which then takes some 50 ms.
_SLICE_LOOKUPS = 3_500_000


def with_errors(done: Slice, store: Array) -> Slice:
    """A slice with the TD errors that a kernel has added up in its store. Those sums are reset."""
    errors = float(store["error_sum"].sum()), int(store["error_count"].sum())
    store["error_sum"] = store["error_count"] = 0
    return done._replace(td_errors=errors)


class NTupleLearner:
    """Trains an n-tuple network by TD.

    Threads share the weights without locks. One thread and a seed repeat exactly.
    """

    def __init__(
        self, recipe: NTupleRecipe, seed: int, model: ModelFile | None = None, pairs: bool = False
    ) -> None:
        """With `pairs` the weights are laid out as twins, or each beside its effect.

        It learns the same, but faster. Twins' `weights` are not in a file's order.
        """
        self.network = recipe.build_network()
        if pairs:
            self.network = (EffectNetwork.of if recipe.keeps_effects else paired)(self.network)
        if self.network.rule is not None:
            self.network.rule.check()
        #: What the kernels work on: the weights, with their effects if the network has those.
        self._array = memory.zeros(self.network.size * self.network.spacing, np.float32)
        self.weights = self._array[:: self.network.spacing]
        self._recipe = recipe
        self._sums = memory.zeros(self.network.size if recipe.coherence else 1, np.uint64)
        # A long pattern in the `large` view never reads most of its pages, which then stay free.
        if not any(
            pattern.is_long and pattern.view == "large" for pattern in self.network.patterns
        ):
            memory.commit(self._array, self._sums)
        if model is not None:
            sums = self._sums if recipe.coherence else None
            load_for_training(model, self.weights, sums, self.network)
            if isinstance(self.network, EffectNetwork):
                self._array[1::2] = UNKNOWN
        elif recipe.optimism:
            self.weights[:] = recipe.optimism / self.network.lookups

        later_stages = self.weights.reshape(-1, self.network.stage_size)[1:]
        #: The numbers of the later stages whose weights are still all zero.
        self._unborn = [at for at, stage in enumerate(later_stages, 1) if not stage.any()]
        self._promoting = threading.Lock()
        self._seed, self._endgames = seed, list[Path]()
        self._started = np.zeros(1, np.int64)
        self._tuning = tuning = np.zeros(1, lane_kernels.TUNING)
        self.set_rate(recipe.rate)
        tuning["lam"], tuning["horizon"] = recipe.lam, recipe.horizon if recipe.lam else 1
        tuning["trail_mask"] = (1 << int(tuning["horizon"][0]).bit_length()) - 1
        tuning["coherent"], tuning["thinning"] = recipe.coherence, recipe.thinning
        tuning["expected"] = recipe.target == "expected"
        tuning["restarts"], tuning["rewind"] = recipe.restarts, recipe.rewind
        tuning["openings"] = recipe.openings if recipe.order == "forward" else 0
        tuning["games"] = recipe.games or SEED_LIMIT - 1
        tuning["first_seed"] = training_start(seed, model.info.total_games if model else 0)

    def _promote(self, top_tiles: Sequence[int]) -> None:
        """Once a game has reached a new stage, start that from the weights of the one before.

        Left at zero, it would look like a loss, and the player would put off making its tile.
        """
        tiles, stages = self.network.variant.tiles, self.network.stages
        by_stage = self._array.reshape(1 + len(stages), -1)
        with self._promoting:
            while self._unborn and max(top_tiles, default=0) >= tiles[stages[self._unborn[0] - 1]]:
                stage = self._unborn.pop(0)
                by_stage[stage] = by_stage[stage - 1]

    def set_rate(self, rate: float) -> None:
        self._tuning["rate"] = rate / self.network.lookups

    def use_tables(self, paths: Sequence[Path]) -> None:
        self._endgames = list(paths)

    @cached_property
    def _drilling(self) -> tuple[Array, ...]:
        """The late boards to drill from, and the tables in memory. All workers share them."""
        from ..ntuple.styles import late_boards
        from ..tables.file import TableFile
        from ..tables.held import can_hold, hold
        from ..tables.tablebase import Tablebase

        tables, rules = list(map(TableFile, self._endgames)), self.network.variant
        for table in tables:
            if not (can_hold(table) and table.problem.is_under(rules)):
                raise InputError(
                    f"Training can't use the table {table.path.stem}. It takes pruned tables "
                    f"of {rules} with a goal, whose locks have no symmetry."
                )
        return late_boards(rules, self.network.large, self._seed), *hold(Tablebase(tables).tables)

    def workers(self, threads: int) -> list[Worker]:
        return [self.worker() for _ in range(threads)]

    def worker(self) -> Worker:
        order = import_module(f".{self._recipe.order}_kernels", __package__)
        teams = memory.zeros(1, lane_kernels.team_type(self.network))
        recipe, is_replay = self._recipe, self._recipe.order == "replay"
        sizes = (recipe.side_by_side, recipe.memory, recipe.updates, recipe.batch)
        store = order.new_store(self.network, *(sizes if is_replay else ()))
        lanes = memory.zeros(recipe.side_by_side if is_replay else len(store), lane_kernels.LANE)
        costly = self.network.values_before or is_replay
        budget = _SLICE_LOOKUPS // self.network.lookups // (8 if costly else 1)
        shared = (self.network, self._array, self._sums, self._tuning, self._started)
        arguments: tuple[Any, ...] = (*shared, teams, lanes, store, budget)
        if self._recipe.is_coached:
            order = import_module(".drill_kernels", __package__)
            drills = memory.zeros(len(lanes), order.DRILL)
            drills["share"], drills["toll"] = self._recipe.drills, self._recipe.snake_toll
            arguments += (drills, *self._drilling)
        train = order.train.specialise(*arguments)
        team, tiles = teams[0], np.array(self.network.variant.tiles)

        def work() -> Slice | None:
            team["moves"] = team["finished"] = 0
            train(*arguments)
            if not np.isfinite(self._array[team["places"]]).all():
                raise NotFiniteError
            moves, games = int(team["moves"]), int(team["finished"])
            if not moves and not games:
                return None
            top_tiles = tiles[team["top_codes"][:games]]
            numbers = team["seeds"][:games] - self._tuning["first_seed"]
            scores = team["scores"][:games]
            done = Slice(moves, scores.tolist(), top_tiles.tolist(), numbers.tolist())
            self._promote(done.top_tiles)
            return with_errors(done, store)

        return work

    def guide(self) -> Guide:
        return NTupleGuide(Evaluator(self.network, self._array))

    def arrays(self) -> dict[str, ArraySource]:
        sums = {"sums": as_source(self._sums, self.network)} if self._recipe.coherence else {}
        return {"weights": as_source(self.weights, self.network), **sums}

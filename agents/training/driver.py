"""A training run on background threads. The headless command and the app both watch one."""

import logging
import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass, replace
from enum import Enum
from pathlib import Path
from time import monotonic, sleep
from typing import Any

from tui2048.engine.support import compiling
from tui2048.engine.support.checks import check_range, whole
from tui2048.engine.support.errors import RunError, describe

from ..base import Agent, Stop
from ..learning.learner import Learner, UsesTables, Worker, make_learner, require_learner
from ..machine import memory
from ..machine.cores import MAX_THREADS
from ..measuring.summary import Summary
from ..models.file import BEST, ArraySource, ModelFile, NotFiniteError, write_model
from ..models.info import LogEntry, ModelInfo
from ..recipes.recipe import Recipe
from ..recipes.schedule import Schedule
from ..registry import LEARNERS
from . import keeping
from .curve import Curve, Point, Scores
from .ordering import StartOrder
from .stopwatch import Stopwatch
from .tally import BLOCK, Tally
from .tensorboard import TensorBoard

CHECKPOINT_SECONDS = 60.0
#: Checkpoints grow rarer where they would take more than this share of the time.
_CHECKPOINT_SHARE = 0.02
_PAUSED_SECONDS = 0.1


class Phase(Enum):
    PREPARING = "preparing"
    COMPILING = "compiling"
    TRAINING = "training"
    PAUSED = "paused"
    SAVING = "saving"
    DONE = "done"


@dataclass(frozen=True)
class Progress:
    """A run at one moment. The counts cover this run, not the model's life."""

    phase: Phase
    games: int
    moves: int
    seconds: float
    #: How much of the budget is spent, from 0 to 1.
    fraction: float
    #: The last 1,000 games.
    recent: Summary
    #: The steps of a learner that counts them, and the last entry in its log.
    steps: int = 0
    latest: LogEntry | None = None

    @property
    def moves_per_second(self) -> float:
        return self.moves / self.seconds if self.seconds else 0.0

    @property
    def seconds_left(self) -> float | None:
        return self.seconds * (1 / self.fraction - 1) if self.fraction else None


class Training:
    """Trains the model at `path`, checkpoints it, and saves it when it ends or is stopped."""

    def __init__(
        self,
        recipe: Recipe,
        path: Path,
        *,
        seed: int,
        threads: int = 1,
        resume: bool = False,
        budget: Mapping[str, Any] | None = None,
        endgames: Sequence[Path] = (),
        tensorboard: TensorBoard | None = None,
    ) -> None:
        """`budget` is for this run alone, in place of the recipe's.

        `endgames` are the files of the tables that the recipe names.
        """
        check_range("The threads", threads, 1, MAX_THREADS)
        require_learner(recipe)
        smaller = LEARNERS[recipe.agent].smaller
        memory.require(recipe.array_bytes, "This network", f"Choose a smaller {smaller}.")
        self.recipe, self.path, self.threads = recipe, path, threads
        self.info = self._earlier = ModelInfo(recipe)
        self.saved = False
        self._run = recipe.changed(budget or {})
        self._schedule = Schedule.parse(recipe.schedule)
        self._seed, self._resume, self._endgames = whole("The seed", seed), resume, endgames
        self._tally, self._stop, self._phase = Tally(), Stop(), Phase.PREPARING
        #: Set it to hold the run, and its clock, where it is.
        self.paused = False
        self._clock = Stopwatch()
        self._order, self._curve = StartOrder(), Curve(recipe.rules.goal)
        self._counting, self._tensorboard = threading.Lock(), tensorboard
        self._learner: Learner | None = None
        self._error: Exception | None = None
        self._thread: threading.Thread | None = None
        self._saving = threading.Lock()

    def start(self, on_end: Callable[[], None] = lambda: None) -> None:
        """Begin, and return at once. `on_end` is called on the run's thread, however it ends."""
        self._thread = threading.Thread(target=self._supervise, args=(on_end,), name="training")
        self._thread.start()

    def stop(self) -> None:
        """Ask the run to save and end. Safe in a signal handler."""
        self._stop.set()

    def wait(self, seconds: float | None = None) -> bool:
        """Whether the run has ended within the time. Raises what it failed with."""
        assert self._thread is not None
        self._thread.join(seconds)
        if self._thread.is_alive():
            return False
        if self._error is not None:
            raise self._error
        return True

    @property
    def progress(self) -> Progress:
        tally, held = self._tally, self.paused and self._phase == Phase.TRAINING
        return Progress(
            Phase.PAUSED if held else self._phase,
            tally.games,
            tally.moves,
            self._clock.seconds,
            min(1, self._share_of(self._run)),
            tally.recent(),
            tally.steps,
            tally.log[-1] if tally.log else None,
        )

    @property
    def curve(self) -> list[Point]:
        """This run's learning curve so far."""
        with self._counting:
            return self._curve.points

    @property
    def scores(self) -> Scores:
        """The scores of this run's games, once it has ended."""
        return self._curve.scores

    @property
    def log(self) -> list[LogEntry]:
        """What this run's learner has measured so far."""
        return self._tally.log_so_far()

    def live_agent(self) -> Agent:
        """An agent that plays by the weights as they are at each move, while the run lasts."""
        from ..guides.agent import GuidedAgent

        learner = self._learner
        if learner is None:
            raise RunError("The run is not training.")
        guide = learner.guide()
        return GuidedAgent(self.recipe.agent, lambda _: (guide, self.path.stem))

    def _share_of(self, recipe: Recipe) -> float:
        """How much of a recipe's budget is gone, given what this run has left."""
        whole, left = recipe.budget, self._left()
        return max((1 - left[name] / whole[name] for name in left if name in whole), default=0)

    @property
    def _rate(self) -> float:
        """The scheduled rate. A run that finishes an interrupted one starts part of the way in."""
        games = self._earlier.total_games + self._tally.games
        steps = self._schedule.steps(games, self._share_of(self.recipe))
        return self.recipe.rate * self.recipe.decay**steps

    def _supervise(self, on_end: Callable[[], None]) -> None:
        try:
            learner, workers = self._prepare()
            if not self._stop.is_set():
                self._train(learner, workers)
                self._show(self.curve, self.log)
                self._phase = Phase.SAVING
                # The last few games are too few to judge by, so these weights don't replace the
                # best checkpoint.
                self._save(learner, self.info.best is None or self._tally.games >= BLOCK)
        except NotFiniteError:
            kept = (
                "The last good checkpoint is kept." if self.path.exists() else "Nothing is saved."
            )
            self._error = RunError(f"The weights diverged; try a lower --rate. {kept}")
        except Exception as error:
            self._error = error
        finally:
            self._phase, self._learner = Phase.DONE, None
            on_end()

    def _prepare(self) -> tuple[Learner, list[Worker]]:
        with ExitStack() as stack:
            stack.enter_context(
                compiling.announced(lambda: setattr(self, "_phase", Phase.COMPILING))
            )
            model = stack.enter_context(ModelFile(self.path)) if self._resume else None
            if model is not None:
                self.info = self._earlier = replace(model.info, recipe=self.recipe)
            learner = make_learner(self._run, self._seed, model)
            if isinstance(learner, UsesTables):
                learner.use_tables(self._endgames)
            return learner, learner.workers(self.threads)

    def _train(self, learner: Learner, workers: list[Worker]) -> None:
        self._phase, self._learner = Phase.TRAINING, learner
        with ThreadPoolExecutor(len(workers), thread_name_prefix="training") as pool:
            runs = [pool.submit(self._work, learner, worker) for worker in workers]
            pause = CHECKPOINT_SECONDS
            try:
                while wait(runs, pause).not_done:
                    began = monotonic()
                    self._checkpoint(learner)
                    pause = max(CHECKPOINT_SECONDS, (monotonic() - began) / _CHECKPOINT_SHARE)
            finally:
                self._stop.set()
        self._clock.stop()
        for run in runs:
            run.result()

    def _work(self, learner: Learner, worker: Worker) -> None:
        """Train until the budget is spent."""
        allowed = 60 * (self._run.minutes or float("inf"))
        try:
            while not self._stop.is_set() and self._clock.seconds < allowed:
                if self.paused:
                    self._clock.stop()
                    sleep(_PAUSED_SECONDS)
                    continue
                self._clock.start()
                learner.set_rate(self._rate)
                if (done := worker()) is None:
                    break
                with self._counting:
                    done = self._order.due(done)
                    self._curve.add(done, self._clock.seconds)
                    games = self._earlier.total_games + self._tally.add(done, self._clock.seconds)
                    self._show(self._curve.settled, self._tally.log)
                if self.recipe.keep_best and games % keeping.EVERY < len(done.scores):
                    self._checkpoint(learner, contends=True)
        except Exception:
            self._stop.set()
            raise

    def _show(self, points: Sequence[Point], log: Sequence[LogEntry]) -> None:
        if self._tensorboard is not None:
            self._tensorboard.show(points, log, self._earlier)

    def _checkpoint(self, learner: Learner, contends: bool = False) -> None:
        """Save the model. A failure does not end the run, since the disk may have room again by the
        end.
        """
        try:
            self._save(learner, contends)
        except OSError as error:
            logging.getLogger("tui2048").warning("Can't write a checkpoint: %s", describe(error))

    def _save(self, learner: Learner, contends: bool = False) -> None:
        """Write the model. Under `keep_best`, and if `contends` is set, these weights may replace
        the best so far.
        """
        with self._saving:
            left = self._left()
            info = replace(
                self._tally.added_to(self._earlier),
                total_seconds=self._earlier.total_seconds + self._clock.seconds,
                unspent=left if left and min(left.values()) > 0 else None,
                best=self.info.best if self.recipe.keep_best else None,
            )
            arrays = learner.arrays()
            now = keeping.candidate(info) if self.recipe.keep_best and contends else None
            if now is not None and keeping.displaces(now, info.best):
                info = replace(info, best=now)
                arrays[BEST] = learner.arrays()["weights"]
            elif info.best is not None:
                arrays[BEST] = ArraySource.stored(self.path, BEST)
            write_model(self.path, info, arrays)
            self.info, self.saved = info, True

    def _left(self) -> dict[str, Any]:
        """What remains of this run's budget."""
        tally = self._tally
        spent = {"games": tally.games, "steps": tally.steps, "minutes": self._clock.seconds / 60}
        return {name: limit - spent[name] for name, limit in self._run.budget.items()}

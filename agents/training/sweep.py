"""Running many trials: on local processes, or on a Dask cluster."""

import multiprocessing
import signal
import tempfile
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing

from tui2048.engine.errors import InputError, RunError, describe, excerpt, missing_extra

from .. import memory
from ..learning.learner import require_learner
from .trial import Trial, TrialResult

_CONNECT_SECONDS = 5

Finished = Generator[tuple[Trial, TrialResult], None, None]


def run_locally(trials: Sequence[Trial], jobs: int) -> Finished:
    """Give each trial as it finishes. No more run at once than `jobs` and memory allow."""
    for trial in trials:
        require_learner(trial.recipe)
    memory.require(max((trial.memory_bytes for trial in trials), default=0), "The largest run")
    room = memory.free_memory()

    def fit(together: list[Trial]) -> bool:
        return len(together) <= jobs and sum(trial.memory_bytes for trial in together) <= room

    def submit(trial: Trial) -> Future[TrialResult]:
        # A process for each trial gives all its memory back, and can be ended by itself.
        pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _leave_ctrl_c_to_parent)
        future = pool.submit(trial.run, scratch)
        pool.shutdown(wait=False)
        return future

    others = set(multiprocessing.active_children())
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        try:
            yield from _as_finished(trials, submit, fit)
        except BrokenProcessPool:
            raise RunError("A run was killed, perhaps for lack of memory.") from None
        finally:
            for process in set(multiprocessing.active_children()) - others:
                process.terminate()


def run_on_cluster(trials: Sequence[Trial], address: str) -> Finished:
    """Give each trial as it finishes. Dask runs those of a lost worker again on another."""
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("--scheduler", "dask") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {excerpt(address, 80)}. Start one with `dask scheduler`."
        ) from None
    with closing(client):
        executor = client.get_executor(pure=False)
        try:
            yield from _as_finished(
                trials, lambda trial: executor.submit(trial.run), lambda _: True
            )
        except (InputError, RunError):
            raise
        except Exception as error:
            raise RunError(f"A run failed on the cluster: {describe(error)}") from error


def _as_finished(
    trials: Sequence[Trial],
    submit: Callable[[Trial], Future[TrialResult]],
    fit: Callable[[list[Trial]], bool],
) -> Finished:
    waiting = list(trials)
    running: dict[Future[TrialResult], Trial] = {}
    while waiting or running:
        while waiting and (not running or fit([*running.values(), waiting[0]])):
            trial = waiting.pop(0)
            running[submit(trial)] = trial
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            yield running.pop(future), future.result()


def _leave_ctrl_c_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)

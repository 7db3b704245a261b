"""Running many trials: on local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import tempfile
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from importlib.util import find_spec

from tui2048.engine.support.errors import RunError, missing_extra

from ..machine import memory
from .trial import Run, TrialResult

_CONNECT_SECONDS = 5
#: On Windows, Ctrl-C is noticed only between waits.
_POLL_SECONDS = 0.2

Finished = Generator[tuple[Run, TrialResult], None, None]


def run_locally(trials: Sequence[Run], jobs: int) -> Finished:
    """Give each trial as it finishes. No more run at once than `jobs` and memory allow."""
    for trial in trials:
        trial.require()
    memory.require(max((trial.memory_bytes for trial in trials), default=0), "The largest run")
    room = memory.free_memory()

    def fit(together: list[Run]) -> bool:
        return len(together) <= jobs and sum(trial.memory_bytes for trial in together) <= room

    def submit(trial: Run) -> Future[TrialResult]:
        # A process for each trial gives all its memory back, and can be ended by itself.
        pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _follow_parent)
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


def run_on_cluster(
    trials: Sequence[Run], address: str, say: Callable[[str], None] = lambda _: None
) -> Finished:
    """Give each trial as it finishes. Dask runs those of a lost worker again on another."""
    if find_spec("distributed") is None:
        raise missing_extra("--scheduler", "dask")
    from . import cluster

    yield from cluster.run(trials, address, _CONNECT_SECONDS, say)


def _as_finished(
    trials: Sequence[Run],
    submit: Callable[[Run], Future[TrialResult]],
    fit: Callable[[list[Run]], bool],
) -> Finished:
    waiting = list(trials)
    running: dict[Future[TrialResult], Run] = {}
    while waiting or running:
        while waiting and (not running or fit([*running.values(), waiting[0]])):
            trial = waiting.pop(0)
            running[submit(trial)] = trial
        for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
            yield running.pop(future), future.result()


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does, however that is."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()

"""Running trials on a Dask cluster."""

import logging
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from time import monotonic, sleep
from typing import Any

from distributed import Client, get_worker

from tui2048.engine.support.errors import InputError, RunError, describe, excerpt

from .trial import Run, TrialResult

_POLL_SECONDS, _ASK_SECONDS = 0.1, 2.0


def run(
    trials: Sequence[Run], address: str, patience: float, say: Callable[[str], None]
) -> Iterator[tuple[Run, TrialResult]]:
    """Run some trials, and give each as it finishes.

    The scheduler has `patience` seconds to answer.
    """
    with ExitStack() as stack:
        # Dask logs a lost connection with tracebacks. We say it in a line.
        for log in map(logging.getLogger, ("distributed", "tornado", "asyncio")):
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL + 1)
        try:
            client = Client(address, timeout=patience, set_as_default=False)
        except (OSError, ValueError):
            raise InputError(
                f"No Dask scheduler answers at {excerpt(address, 80)}. "
                "Start one with `dask scheduler`."
            ) from None
        stack.callback(_close, client)
        try:
            yield from _gather(client, trials, say)
        except (InputError, RunError):
            raise
        except (Exception, CancelledError) as error:
            if _is_lost(client):
                raise RunError(
                    f"The scheduler at {excerpt(address, 80)} was lost. Finished runs are kept, "
                    "and the same command goes on."
                ) from None
            raise RunError(f"A run failed on the cluster: {describe(error)}") from error


def _gather(
    client: Any, trials: Sequence[Run], say: Callable[[str], None]
) -> Iterator[tuple[Run, TrialResult]]:
    running = {client.submit(_work, trial, pure=False): trial for trial in trials}
    had_workers, asked = True, -_ASK_SECONDS
    while running:
        if monotonic() > asked + _ASK_SECONDS:
            has_workers, asked = bool(client.nthreads()), monotonic()
            if had_workers and not has_workers:
                say(f"Waiting for a worker. Start one: dask worker {client.scheduler.address}")
            had_workers = has_workers
        for future in [future for future in running if future.done() and future.status != "lost"]:
            yield running.pop(future), future.result()
        sleep(_POLL_SECONDS)


def _work(trial: Run) -> TrialResult:
    """Run a trial on a worker.

    Dask can't stop a task that has begun, so this one ends itself once its client is gone.
    """
    worker = get_worker()
    key = worker.get_current_task()

    def is_wanted() -> bool:
        task = worker.state.tasks.get(key)
        return task is not None and task.state != "cancelled"

    return trial.run(None, is_wanted)


def _is_lost(client: Any) -> bool:
    try:
        client.nthreads()
    except Exception:
        return True
    return False


def _close(client: Any) -> None:
    with suppress(Exception):
        client.close(timeout=_ASK_SECONDS)

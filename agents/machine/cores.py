"""How many threads are worth starting."""

import os

from . import cgroups

MAX_THREADS = 256


def usable_cores() -> int:
    """How many cores this process may run on, and has the quota to keep busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, cgroups.cores() or MAX_THREADS, MAX_THREADS)

"""How long a person waits, for a command to start, as the median of five.

python benchmarks/startup.py
"""

import tempfile
from collections.abc import Callable
from time import perf_counter

from harness import isolated_home, seconds, spread
from terminal import FIRST_FRAME, Terminal

#: The coach searches the first to its greatest depth, and the second to depth 3.
HINT = ("hint", "2 16 4 0 / 8 128 64 2 / 4 256 32 8 / 0 2 8 4")
CALM_HINT = ("hint", "64 16 4 2 / 8 2 0 0 / 2 0 0 0 / 0 0 0 0")


def first_hint(*command: str) -> float:
    with tempfile.TemporaryDirectory() as empty_cache:
        return seconds(*command, NUMBA_CACHE_DIR=empty_cache)


def first_frame() -> float:
    began = perf_counter()
    with Terminal("--new") as terminal:
        terminal.press("", until=FIRST_FRAME)
        return perf_counter() - began


def report(label: str, measure: Callable[[], float]) -> None:
    print(f"{label}: {spread([measure() for _ in range(5)], '.2f')} s", flush=True)


if __name__ == "__main__":
    with isolated_home():
        seconds(*HINT, "--depth", "2")
        report("--help", lambda: seconds("--help"))
        report("first ever hint, on a calm board", lambda: first_hint(*CALM_HINT))
        report("first ever hint, on a hard board", lambda: first_hint(*HINT))
        report("hint --depth 2", lambda: seconds(*HINT, "--depth", "2"))
        report("the same, compiling", lambda: first_hint(*HINT, "--depth", "2"))
        report("first frame", first_frame)

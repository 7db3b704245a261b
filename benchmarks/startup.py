"""How long a person waits, as the median of five, and the memory of a game with hints.

python benchmarks/startup.py
"""

import os
import pty
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from time import perf_counter

from harness import TUI2048, isolated_home, spread

HINT = ("hint", "2 16 4 0 / 8 128 64 2 / 4 256 32 8 / 0 2 8 4")


def seconds(*words: str, **environment: str) -> float:
    began = perf_counter()
    subprocess.run(
        [*TUI2048, *words], env=os.environ | environment, capture_output=True, check=True
    )
    return perf_counter() - began


def first_hint() -> float:
    with tempfile.TemporaryDirectory() as empty_cache:
        return seconds(*HINT, NUMBA_CACHE_DIR=empty_cache)


def play() -> tuple[float, float]:
    """The seconds until the board is drawn on a terminal, and the peak MB after some hints."""
    ours, theirs = pty.openpty()

    def read_until(text: bytes) -> None:
        shown = b""
        while text not in shown:
            shown += os.read(ours, 1 << 16)

    began = perf_counter()
    with subprocess.Popen([*TUI2048, "--new"], stdin=theirs, stdout=theirs, stderr=theirs) as app:
        read_until(b"Top tile")
        drawn = perf_counter() - began
        for _ in range(3):
            os.write(ours, b" ")
            read_until(b"depth")
            os.write(ours, b"\r")
            read_until(b"Press")
        status = Path(f"/proc/{app.pid}/status").read_text()
        app.kill()
    return drawn, int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def report(label: str, measure: Callable[[], float]) -> None:
    print(f"{label}: {spread([measure() for _ in range(5)], '.2f')} s", flush=True)


if __name__ == "__main__":
    with isolated_home():
        # An installed package has its bytecode.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        seconds(*HINT)
        report("--help", lambda: seconds("--help"))
        report("hint", lambda: seconds(*HINT))
        report("first ever hint", first_hint)
        frames, peaks = zip(*(play() for _ in range(5)), strict=True)
        print(f"first frame: {spread(frames, '.2f')} s")
        print(f"playing with hints: {spread(peaks, '.0f')} MB")

"""What the benchmarks share. They need Linux, for pinning to cores and for peak memory."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from time import perf_counter
from typing import Any

TUI2048 = (str(Path(sys.executable).with_name("tui2048")),)


@contextmanager
def isolated_home() -> Iterator[Path]:
    """An empty data directory for the commands run in this block."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TUI2048_HOME"] = folder
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package has its bytecode.
        yield Path(folder)


def cores() -> list[int]:
    return sorted(os.sched_getaffinity(0))


def pinned(core: int, *command: str) -> list[str]:
    return ["taskset", "-c", str(core), *command]


def seconds(*words: str, **environment: str) -> float:
    began = perf_counter()
    subprocess.run(
        [*TUI2048, *words], env=os.environ | environment, capture_output=True, check=True
    )
    return perf_counter() - began


def run_json(words: str) -> dict[str, Any]:
    """A command's report, with its peak resident memory added as `peak_mb`."""
    command = [*TUI2048, *words.split(), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"`tui2048 {words}` failed.")
    return {**json.loads(output), "peak_mb": usage.ru_maxrss * 1024 / 1e6}


def spread(values: Sequence[float], style: str) -> str:
    """The median, and the lowest and highest."""
    return f"{statistics.median(values):{style}} ({min(values):{style}} to {max(values):{style}})"

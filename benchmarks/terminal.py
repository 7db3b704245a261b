"""The app on a pseudo-terminal, as a benchmark drives it."""

import os
import pty
import re
import select
import subprocess
import sys
import termios
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter

import psutil
from harness import TUI2048

_ESCAPE = re.compile(rb"\x1b\[[0-9;?<>=$ ]*[a-zA-Z]")
_PATIENCE = 120
#: The keys, in the order of `Direction`.
ARROWS = ("\x1b[A", "\x1b[C", "\x1b[B", "\x1b[D")
#: A word that is drawn with the first board.
FIRST_FRAME = "Best"


class Terminal:
    def __init__(
        self, *words: str, size: tuple[int, int] = (80, 24), command: Sequence[str] = TUI2048
    ) -> None:
        self._ours, theirs = pty.openpty()
        termios.tcsetwinsize(theirs, size[::-1])
        colours = {"TERM": "xterm-256color", "COLORTERM": "truecolor"}
        self._app = subprocess.Popen(
            [*command, *words], stdin=theirs, stdout=theirs, stderr=theirs, env=os.environ | colours
        )
        os.close(theirs)

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *exception: object) -> None:
        with self._app:
            self._app.kill()
        os.close(self._ours)

    def press(self, keys: str, until: str) -> float:
        """The seconds from sending some keys until text that matches `until` is drawn."""
        began, shown = perf_counter(), b""
        os.write(self._ours, keys.encode())
        while not re.search(until.encode(), _ESCAPE.sub(b"", shown)):
            if perf_counter() > began + _PATIENCE:
                sys.exit(f"The app never showed {until}.")
            shown = shown[-4096:] + self._read(1)
        return perf_counter() - began

    def rest(self, seconds: float) -> float:
        """Let the app run, and give the share of a core that it used."""
        clock = psutil.Process(self._app.pid).cpu_times
        began, used = perf_counter(), sum(clock()[:2])
        while (left := began + seconds - perf_counter()) > 0:
            self._read(left)
        return (sum(clock()[:2]) - used) / seconds

    @property
    def resident_mb(self) -> float:
        return float(psutil.Process(self._app.pid).memory_info().rss) / 1e6

    @property
    def peak_mb(self) -> float:
        status = Path(f"/proc/{self._app.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6

    def _read(self, seconds: float) -> bytes:
        ready = select.select([self._ours], [], [], seconds)[0]
        return os.read(self._ours, 1 << 16) if ready else b""

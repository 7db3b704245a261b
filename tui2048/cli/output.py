"""What commands print: results on standard output, everything else on standard error."""

import json
import logging
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any

from typer import confirm

from tui2048.agents.base import Preparable
from tui2048.display import formats
from tui2048.display.formats import printable
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support import compiling
from tui2048.engine.support.spreadsheets import write_csv

INTERRUPTED = 130


def say(message: str) -> None:
    """Tell the person something, with any control codes in their own text made harmless."""
    with suppress(OSError):  # The terminal may be gone, and the work must still be saved.
        print(printable(message), file=sys.stderr, flush=True)


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document), flush=True)


def report(as_json: bool, entry: dict[str, Any], sentence: str) -> None:
    if as_json:
        print_json(entry)
    else:
        print(printable(sentence))


def ask_before_deleting(name: str, is_agreed: bool) -> None:
    ask_first(f"Delete {name} for good?", is_agreed)


def ask_first(question: str, is_agreed: bool) -> None:
    """At a terminal, end the command unless the person says yes."""
    if not is_agreed and sys.stdin.isatty():
        confirm(question, abort=True, err=True)


def print_csv(rows: Sequence[dict[str, Any]]) -> None:
    """Print objects as CSV."""
    write_csv(rows, sys.stdout)


def print_table(rows: Sequence[Sequence[str]], align: str) -> None:
    """Print columns, each aligned by its character in `align`: < or >."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, align, widths, strict=True)
        print(printable("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip()))


def those_true(remarks: dict[str, object]) -> str:
    """The remarks that apply, as one cell of a table."""
    return ", ".join(remark for remark, applies in remarks.items() if applies)


class WarningPrinter(logging.Handler):
    """Prints each distinct warning once."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self._said:
            self._said.add(message)
            say(message)


def compiling_announced() -> AbstractContextManager[None]:
    return compiling.announced(lambda: say(formats.COMPILING))


def prepare(agent: Preparable, variant: Variant) -> None:
    """Get an agent ready, saying so if that takes compiling."""
    with compiling_announced():
        agent.prepare(variant)


def raise_interrupt() -> None:
    """Raise `KeyboardInterrupt`.

    This is a `stop` for `on_interrupt`, where the work can end at any point.
    """
    raise KeyboardInterrupt


@contextmanager
def on_interrupt(stop: Callable[[], None]) -> Iterator[list[int]]:
    """Call `stop` on Ctrl-C, SIGTERM or a closed terminal. Gives the signals received so far."""
    received: list[int] = []

    def handle(number: int, _: object) -> None:
        received.append(number)
        stop()

    numbers = [signal.SIGINT, signal.SIGTERM]
    # nohup asks for hang-ups to be ignored.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    usual = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield received
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)

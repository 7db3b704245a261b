"""Ways round faults in Textual that would crash the app, or hang it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

from textual.css.query import NoMatches
from textual.widgets import OptionList
from textual.worker import WorkerFailed


@cache
def guard_paging() -> None:
    """Let a list with no room for a line ignore PageUp and PageDown, which would raise KeyError.

    It is done to the class, since the command palette has a list of its own.
    """
    for name in ("action_page_up", "action_page_down"):
        setattr(OptionList, name, _ignoring_key_errors(getattr(OptionList, name)))


def _ignoring_key_errors(action: Any) -> Any:
    def guarded(self: OptionList) -> None:
        with suppress(KeyError):
            action(self)

    return guarded


class _ForgivingStream:
    """A stream that drops what it can't write."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def write(self, text: str) -> None:
        with suppress(OSError):
            self._stream.write(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def writing_past_a_hangup() -> Iterator[None]:
    """Ignore errors in writing to the terminal, within the block.

    Textual draws from a thread that such an error would end, and the app would then wait for ever.
    """
    usual = {name: getattr(sys, name) for name in ("__stdout__", "__stderr__")}
    vars(sys).update({name: _ForgivingStream(stream) for name, stream in usual.items()})
    try:
        yield
    finally:
        vars(sys).update(usual)


def is_from_a_closed_palette(error: Exception) -> bool:
    """Whether an error is only the palette's search, finding that a quick key has closed it."""
    cause = error.error if isinstance(error, WorkerFailed) else error
    return isinstance(cause, NoMatches) and "CommandPalette" in str(cause)

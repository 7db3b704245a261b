"""Telling a person that a kernel is being compiled, without importing numba to ask."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listeners: ContextVar[list[Callable[[], object]]] = ContextVar("listeners")


@contextmanager
def announced(announce: Callable[[], object]) -> Iterator[None]:
    """Call `announce` once if this thread has to wait for a kernel to compile, in the block."""
    token = _listeners.set([announce])
    try:
        yield
    finally:
        _listeners.reset(token)


def begin() -> None:
    """Tell the listener, if there is one, that compiling is about to start."""
    if listeners := _listeners.get(None):
        listeners.pop()()

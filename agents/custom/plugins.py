"""A user's own agent, named as `module:Class` or `file.py:Class`; or their value function."""

import importlib
import inspect
import runpy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from tui2048.engine.board import Board
from tui2048.engine.errors import InputError, RunError, describe, excerpt
from tui2048.engine.rules import Variant

from ..base import Agent, Analysis, Limit, Stop


def is_reference(name: str | None) -> bool:
    return isinstance(name, str) and ":" in name


def load(reference: str, limit: Limit | None = None) -> Agent:
    """Import a class or a function that makes an agent, or one that values boards."""
    source, _, name = reference.rpartition(":")
    try:
        is_file = source.endswith(".py")
        names = runpy.run_path(source) if is_file else vars(importlib.import_module(source))
        if name not in names:
            raise InputError(f"{source} defines no {name}.")
        if not _takes_boards(found := names[name]):
            agent = found()
        else:
            from .value_function import agent_of

            return agent_of(found, limit or Limit())
    except Exception as error:
        cause = describe(error)
        raise InputError(f"Can't load the agent {excerpt(reference, 80)}: {cause}") from error
    if not isinstance(agent, Agent):
        raise InputError(f"{excerpt(reference, 80)} is not a subclass of tui2048.Agent.")
    return _Checked(agent, getattr(agent, "name", name))


def _takes_boards(found: object) -> bool:
    parameters = inspect.signature(found).parameters.values() if inspect.isfunction(found) else ()
    return [each.default for each in parameters][:1] == [inspect.Parameter.empty]


class _Checked(Agent):
    """Turns the faults of a user's agent into errors that name it."""

    def __init__(self, agent: Agent, name: str) -> None:
        self._agent, self.name = agent, name
        self.unit, self.model, self.limit = agent.unit, agent.model, agent.limit

    def prepare(self, variant: Variant) -> None:
        if type(self._agent).prepare is not Agent.prepare:
            with self._blaming():
                self._agent.prepare(variant)

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        if board.is_over:
            return Analysis.of(board, (), credit=self.credit(board.variant))
        with self._blaming():
            analysis = self._agent.analyse(board, stop)
        if not isinstance(analysis, Analysis) or analysis.best not in board.legal_moves:
            raise RunError(f"The agent {self.name} must give an Analysis with a legal best move.")
        return replace(analysis, credit=self.credit(board.variant))

    @contextmanager
    def _blaming(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise RunError(f"The agent {self.name} failed with {cause}") from error

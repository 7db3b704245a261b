"""A user's own agent, named as `module:Class` or `file.py:Class`; or their value function."""

import importlib
import inspect
import runpy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from tui2048.engine.board import Board
from tui2048.engine.errors import InputError, RunError, describe, excerpt
from tui2048.engine.rules import Variant

from ..base import Agent, Analysis, Limit, Stop
from ..recipes.style import SearchStyle


def is_reference(name: str | None) -> bool:
    return isinstance(name, str) and ":" in name


def find(reference: str) -> Any:
    """What a reference names. Its file or module is run to find it."""
    source, _, name = reference.rpartition(":")
    is_file = source.endswith(".py")
    names = runpy.run_path(source) if is_file else vars(importlib.import_module(source))
    if name not in names:
        raise InputError(f"{source} defines no {name}.")
    return names[name]


def load(reference: str, limit: Limit | None = None, style: SearchStyle | None = None) -> Agent:
    """Import a class or a function that makes an agent, or one that values boards."""
    name = reference.rpartition(":")[2]
    try:
        if not _takes_boards(found := find(reference)):
            if (limit and limit.simulations) or style not in (None, SearchStyle()):
                raise InputError("only a value function can guide a tree search.")
            agent = found()
        else:
            from .value_function import agent_of

            return agent_of(found, limit or Limit(), style)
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

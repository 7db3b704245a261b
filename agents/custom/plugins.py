"""A user's own agent, named as `module:Class` or `file.py:Class`; or their value function."""

import importlib
import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from types import ModuleType
from typing import Any

from tui2048.engine.board import Board
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import InputError, RunError, excerpt

from ..base import Agent, Analysis, Limit, Stop
from ..recipes.style import SearchStyle
from .running import fault, run
from .source import Source


def is_reference(name: str | None) -> bool:
    return isinstance(name, str) and ":" in name


def find(reference: str) -> Any:
    """What a reference names. Its file or module is run to find it."""
    where, _, name = reference.rpartition(":")
    is_file = where.endswith(".py")
    return named(run(Source.read(where)) if is_file else importlib.import_module(where), name)


def named(module: ModuleType, name: str) -> Any:
    """A class or a function of a person's module."""
    if name not in vars(module):
        raise InputError(f"{module.__file__} defines no {name}.")
    return vars(module)[name]


@contextmanager
def loading(what: str) -> Iterator[None]:
    """Turn any fault of a person's code, while it is being loaded, into an error that names it."""
    try:
        yield
    except (Exception, SystemExit) as error:
        cause = str(error) if isinstance(error, InputError) else fault(error)
        raise InputError(f"Can't load {what}: {cause}") from error


def load(reference: str, limit: Limit | None = None, style: SearchStyle | None = None) -> Agent:
    """Import a class or a function that makes an agent, or one that values boards."""
    name = reference.rpartition(":")[2]
    with loading(f"the agent {excerpt(reference, 80)}"):
        if _takes_boards(found := find(reference)):
            from .value_function import agent_of

            return agent_of(found, limit or Limit(), style)
        if (limit and limit.simulations) or style not in (None, SearchStyle()):
            raise InputError("only a value function can guide a tree search.")
        agent = found()
    if not isinstance(agent, Agent):
        raise InputError(f"{excerpt(reference, 80)} is not a subclass of tui2048.Agent.")
    return _Checked(agent, getattr(agent, "name", name))


def _takes_boards(found: object) -> bool:
    parameters = inspect.signature(found).parameters.values() if inspect.isfunction(found) else ()
    return [parameter.default for parameter in parameters][:1] == [inspect.Parameter.empty]


class _Checked(Agent):
    """Turns the faults of a user's agent into errors that name it."""

    def __init__(self, agent: Agent, name: str) -> None:
        self._agent, self.name = agent, name
        self.unit, self.model, self.limit = agent.unit, agent.model, agent.limit
        self._prepared_for: Variant | None = None

    def prepare(self, variant: Variant) -> None:
        if variant != self._prepared_for and type(self._agent).prepare is not Agent.prepare:
            with self._blaming():
                self._agent.prepare(variant)
        self._prepared_for = variant

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        if board.is_over:
            return Analysis.of(board, (), credit=self.credit(board.variant))
        self.prepare(board.variant)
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
            raise RunError(f"The agent {self.name} failed with {fault(error)}") from error

"""What an agent is built from."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from tui2048.engine.errors import InputError
from tui2048.engine.rules import Variant

from .base import Agent, Limit
from .recipes.style import SearchStyle
from .registry import KINDS, resolve


class Shelf(Protocol):
    """Where the coach finds its exact tables, which are `TableFile`s."""

    def tables(self, rules: Variant) -> list[Any]: ...

    def solve_if_small(self, rules: Variant, goal: int) -> None:
        """Add the whole game's table for a goal, if that takes only a moment."""

    def discard(self, table: Any, error: InputError) -> None:
        """Offer a table no more, as it could not be read."""


@dataclass(frozen=True)
class Request:
    """Each agent takes the parts that concern it."""

    name: str
    #: The model file that serves a variant.
    model_for: Callable[[Variant], Path]
    limit: Limit
    threads: int = 1
    seed: int | None = None
    #: For a tree search: what values its leaves, and its switches.
    guide: str | None = None
    style: SearchStyle = SearchStyle()  # noqa: RUF009 (it is frozen)
    #: For the coach: what opens its tables, and the rules that it will first be asked about.
    shelf: Callable[[], Shelf] | None = None
    variant: Variant | None = None
    #: For the coach: the model that takes over late in a game, under rules that have one.
    late_model_for: Callable[[Variant], Path | None] = lambda _: None

    def build(self) -> Agent:
        agent: Agent = resolve(KINDS[self.name].build)(self)
        return agent

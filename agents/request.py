"""What an agent is built from."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from tui2048.engine.rules import Variant

from .base import Agent, Limit
from .recipes.style import SearchStyle
from .registry import KINDS, resolve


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

    def build(self) -> Agent:
        agent: Agent = resolve(KINDS[self.name].build)(self)
        return agent

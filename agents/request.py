"""What an agent is built from."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tui2048.engine.rules.variant import USUAL, Variant

from .base import Agent, Limit
from .recipes.style import SearchStyle
from .registry import KINDS, resolve

#: Gives the `Tablebase` that the coach uses, for some rules and a goal. A goal of None means that
#: of the rules.
Shelf = Callable[[Variant, int | None], Any]


@dataclass(frozen=True)
class Request:
    """All that an agent is built from. Each agent takes the parts that concern it."""

    name: str
    #: The model file that serves a variant.
    model_for: Callable[[Variant], Path]
    limit: Limit
    threads: int = 1
    seed: int | None = None
    #: For a tree search: what values its leaves, and its switches.
    guide: str | None = None
    style: SearchStyle = SearchStyle()  # noqa: RUF009 (it is frozen)
    #: For the amateur.
    level: int | None = None
    #: The rules that it is built for.
    rules: Variant = USUAL
    #: For the coach: its tables, and the model that takes over late in a game.
    shelf: Shelf | None = None
    late_model: Path | None = None

    def build(self) -> Agent:
        """The agent. Its code is imported now, and its model loaded when first needed."""
        agent: Agent = resolve(KINDS[self.name].build)(self)
        agent.rules = self.rules
        return agent

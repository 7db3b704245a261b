"""The one thing to work on: the kind of error that has cost the most."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tui2048.engine.support.errors import counted
from tui2048.storage.scores import VALUE_SCALE, Errors

from .themes import Theme


@dataclass(frozen=True)
class Plan:
    """A weakness, and what it has cost in some games."""

    theme: Theme
    #: The sum of its errors' costs: a chance, or else a share of value.
    cost: float
    in_chances: bool
    errors: int
    games: int
    #: In the plan of one game: the numbers of those moves, counting from 1.
    moves: tuple[int, ...] = ()

    @classmethod
    def of(cls, games: Sequence[Errors]) -> Plan | None:
        """The plan for some reviewed games; None if they have no error with a theme.

        If any game was graded by chances, only those games count, since chances can't be added to
        shares of value.
        """
        with_chances = [game for game in games if game.scale != VALUE_SCALE]
        games = with_chances or games
        costs = {theme: sum(game.cost_of(theme.value) for game in games) for theme in Theme}
        theme, cost = max(costs.items(), key=lambda item: item[1])
        errors = sum(game.themes.get(theme.value, 0) for game in games)
        return cls(theme, cost, bool(with_chances), errors, len(games)) if cost else None

    @property
    def text(self) -> str:
        """What to do, and why."""
        return f"{self.theme.advice} {self.evidence}"

    @property
    def evidence(self) -> str:
        """A sentence on what the weakness has cost."""
        times = {1: "once", 2: "twice"}.get(self.errors, f"{self.errors:,} times")
        slips = f"You slipped on this {times}"
        if self.games > 1:
            slips += f" in {self.games:,} games"
        if not self.in_chances:
            return f"{slips}, and nothing cost you more."
        points = f"{counted(round(100 * self.cost / self.errors), 'point')} of chance"
        return f"{slips}, and lost {points if self.errors == 1 else f'about {points} each time'}."

    def to_json(self) -> dict[str, Any]:
        """The field `plan`."""
        fields = {"theme": self.theme.value, "cost": self.cost, "moves": list(self.moves)}
        return fields | {"text": self.text, "errors": self.errors, "games": self.games}

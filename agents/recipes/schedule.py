"""When a learning rate steps down."""

import re
from dataclasses import dataclass

from tui2048.engine.support.errors import InputError, excerpt


@dataclass(frozen=True)
class Schedule:
    #: The rate steps at each of these shares of the budget, and at each of these totals of games.
    shares: tuple[float, ...] = ()
    games: tuple[int, ...] = ()
    every: int | None = None

    @classmethod
    def parse(cls, text: str) -> "Schedule":
        """Read `10% 60%`, `5000 20000` or `every 200000`. An empty text never steps."""
        if repeating := re.fullmatch(r"\s*every\s+([1-9][0-9]{0,14})\s*", text):
            return cls(every=int(repeating[1]))
        words = text.split()
        shares = [word for word in words if re.fullmatch(r"[0-9]{1,2}(\.[0-9]+)?%", word)]
        games = [word for word in words if re.fullmatch(r"[0-9]{1,15}", word)]
        if len(shares) + len(games) < len(words):
            raise InputError(
                f"{excerpt(text)} is not a schedule. Write shares of the run ('10% 60%'), "
                "counts of games ('5000 20000') or 'every 200000'."
            )
        return cls(tuple(float(word[:-1]) / 100 for word in shares), tuple(map(int, games)))

    def steps(self, games: int, share: float) -> int:
        """How often the rate has stepped, after a total of `games` and a `share` of the budget."""
        passed = sum(share >= at for at in self.shares) + sum(games >= at for at in self.games)
        return passed + (games // self.every if self.every else 0)

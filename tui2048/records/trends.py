"""Whether each kind of error is getting rarer."""

from collections.abc import Sequence
from math import hypot, sqrt
from typing import NamedTuple

from tui2048.storage.scores import Errors

from .themes import Theme

#: The columns of a list of trends, and their alignment.
COLUMNS, ALIGN = ("Errors in 1,000 moves", "Earlier", "Lately", "Trend"), "<>><"
#: A trend compares up to this many of the latest reviewed games with as many before them.
TREND_GAMES = 5
_VERDICTS = {"improving": "It is shrinking", "worse": "It is growing", "steady": "No clear change"}


class Trend(NamedTuple):
    """How often the moves fell short in one way."""

    theme: Theme
    #: The errors in 1,000 moves of the earlier games; None if only one game is reviewed.
    earlier: float | None
    lately: float
    #: Whether the two differ by more than chance would make them.
    is_clear: bool

    @property
    def word(self) -> str:
        if self.earlier is None:
            return ""
        if not self.is_clear:
            return "steady"
        return "improving" if self.lately < self.earlier else "worse"

    @property
    def sentence(self) -> str:
        if self.earlier is None:
            return "More games will show whether it is shrinking."
        rates = f"{self.lately:.1f} in 1,000 moves lately, and {self.earlier:.1f} before"
        return f"{_VERDICTS[self.word]}: {rates}."

    @property
    def row(self) -> tuple[str, ...]:
        """Its row under `COLUMNS`."""
        earlier = "–" if self.earlier is None else f"{self.earlier:.1f}"
        return self.theme.title, earlier, f"{self.lately:.1f}", self.word


def trend_of(theme: Theme, games: Sequence[Errors]) -> Trend:
    """A theme's trend over one or more reviewed games, the latest first."""
    count = min(TREND_GAMES, (len(games) + 1) // 2)
    lately, noise = _rate(theme, games[:count])
    if not (before := games[count : 2 * count]):
        return Trend(theme, None, lately, False)
    earlier, more_noise = _rate(theme, before)
    return Trend(theme, earlier, lately, abs(lately - earlier) > 1.5 * hypot(noise, more_noise))


def _rate(theme: Theme, games: Sequence[Errors]) -> tuple[float, float]:
    """A theme's errors in 1,000 moves, and the standard error of that rate, taken as Poisson."""
    count = sum(game.themes.get(theme.value, 0) for game in games)
    thousands = sum(game.moves for game in games) / 1000
    return count / thousands, sqrt(count) / thousands

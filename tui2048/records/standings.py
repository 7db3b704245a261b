"""A player's records: history, best games, tile rates and accuracy over time."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import hypot, sqrt
from typing import Any, NamedTuple

from tui2048.agents.amateur.levels import has_levels
from tui2048.agents.measuring.summary import Summary
from tui2048.engine.rules import USUAL, Variant
from tui2048.services import formats
from tui2048.storage import records, scores
from tui2048.storage.records import Entry
from tui2048.storage.scores import Errors

from . import progress
from .form import Form, counts
from .pace import Pace
from .themes import Theme

BEST_GAMES = 10
#: A list of games, and the side that each column keeps to.
COLUMNS = ("Played", "Score", "Tile", "Moves", "Time", "Accuracy", "Notes")
ALIGN = "<>>>>><"
#: The same for a list of themes.
THEME_COLUMNS, THEME_ALIGN = ("Errors in 1,000 moves", "Earlier", "Lately", "Trend"), "<>><"
OLD_SCALE = "* is on another scale, until the game is reviewed again"
#: A trend compares up to so many of the latest reviewed games with as many before them.
_TREND_GAMES = 5


class Trend(NamedTuple):
    """How often the moves fell short in one way."""

    theme: Theme
    #: In 1,000 moves. With one reviewed game, nothing is earlier.
    earlier: float | None
    lately: float
    #: Whether the two differ by more than chance would make them.
    is_clear: bool

    @property
    def word(self) -> str:
        if self.earlier is None:
            return ""
        return (
            "steady"
            if not self.is_clear
            else "improving"
            if self.lately < self.earlier
            else "worse"
        )

    @property
    def row(self) -> tuple[str, ...]:
        earlier = "–" if self.earlier is None else f"{self.earlier:.1f}"
        return self.theme.title, earlier, f"{self.lately:.1f}", self.word


def _trend(theme: Theme, latest: Sequence[Errors], before: Sequence[Errors]) -> Trend:
    def rate(games: Sequence[Errors]) -> tuple[float, float]:
        """And its standard error, as a count of rare events."""
        count = sum(game.themes.get(theme.value, 0) for game in games)
        thousands = sum(game.moves for game in games) / 1000
        return count / thousands, sqrt(count) / thousands

    lately, noise = rate(latest)
    if not before:
        return Trend(theme, None, lately, False)
    earlier, more_noise = rate(before)
    return Trend(theme, earlier, lately, abs(lately - earlier) > 1.5 * hypot(noise, more_noise))


@dataclass(frozen=True)
class League:
    """Games that may fairly be ranked together."""

    games: Sequence[Entry]

    @cached_property
    def ranked(self) -> list[Entry]:
        return sorted(self.games, key=lambda game: -game.score)

    @cached_property
    def summary(self) -> Summary:
        """Of the games that were played to the end. The others would drag the mean down."""
        ended = [game for game in self.games if game.board.is_over and not game.from_position]
        return Summary.of([game.score for game in ended], [game.board.top_tile for game in ended])


@dataclass(frozen=True)
class Standings:
    variant: Variant
    #: The latest first.
    history: Sequence[Entry]
    #: The person's level, under rules that have levels.
    form: Form | None = None

    @classmethod
    def load(cls, variant: Variant) -> "Standings":
        return cls.of(variant, records.entries(variant.key))

    @classmethod
    def of(cls, variant: Variant, history: Sequence[Entry]) -> "Standings":
        """The standings after some games, the latest first."""
        if not has_levels(variant):
            return cls(variant, history)
        return cls(variant, history, Form.load(history if variant == USUAL else None))

    @cached_property
    def pace(self) -> Pace:
        """The personal bests on the way to each tile, in unaided games."""
        return Pace(game.notes.milestones for game in self.leagues["unaided"].games)

    @cached_property
    def endgames(self) -> list[progress.Progress]:
        """How the person does in the endgame trainer, which has the usual rules."""
        return progress.in_each_endgame() if self.variant == USUAL else []

    @cached_property
    def leagues(self) -> dict[str, League]:
        return {
            "unaided": League([game for game in self.history if not game.aids]),
            "aided": League([game for game in self.history if game.aids]),
        }

    @cached_property
    def scale(self) -> int | None:
        """The latest scale that any accuracy here is on. Trends leave out the others."""
        return max(filter(None, map(_scale, self.history)), default=None)

    @cached_property
    def accuracies(self) -> list[float]:
        """Of the games that were reviewed, the earliest first. Two scales are never mixed."""
        return [game.accuracy for game in self._reviewed[::-1] if game.accuracy is not None]

    @cached_property
    def has_old_accuracies(self) -> bool:
        """Whether any accuracy is marked."""
        return any(map(_is_on_another_scale, self.history))

    @cached_property
    def _reviewed(self) -> list[Entry]:
        scale = self.scale
        return [game for game in self.history if scale and _scale(game) == scale]

    @cached_property
    def trends(self) -> list[Trend]:
        """Of the themes that were seen, the most frequent first."""
        reviewed = [game.errors for game in self._reviewed if game.errors]
        if not (count := min(_TREND_GAMES, (len(reviewed) + 1) // 2)):
            return []
        trends = (_trend(theme, reviewed[:count], reviewed[count : 2 * count]) for theme in Theme)
        return sorted((t for t in trends if t.lately or t.earlier), key=lambda t: -t.lately)

    def to_json(self) -> dict[str, Any]:
        leagues = {
            name: {
                "games": len(league.games),
                "finished": league.summary.games,
                "mean": league.summary.mean,
                "reach": league.summary.reach(self.variant),
                "best": list(map(_to_json, league.ranked[:BEST_GAMES])),
            }
            for name, league in self.leagues.items()
        }
        totals = {**self.variant.to_json(), "games": len(self.history)}
        history = list(map(_to_json, self.history))
        themes = {
            each.theme.value: {"earlier": each.earlier, "lately": each.lately, "trend": each.word}
            for each in self.trends
        }
        return {
            **totals,
            **(self.form.to_json() if self.form else {"level": None}),
            **leagues,
            "accuracy": self.accuracies,
            "themes": themes,
            "personal_bests": self.pace.to_json(),
            "endgames": [each.to_json() for each in self.endgames],
            "history": history,
        }


def _scale(game: Entry) -> int | None:
    return None if game.accuracy is None else game.errors.scale if game.errors else 1


def _is_on_another_scale(game: Entry) -> bool:
    """Whether a game has an accuracy, and it is not on the usual scale for its rules."""
    if has_levels(game.board.variant):
        return _scale(game) not in (None, scores.PERSONAL_SCALE)
    return _scale(game) not in (None, scores.VALUE_SCALE, scores.CHANCE_SCALE)


def _to_json(game: Entry) -> dict[str, Any]:
    return {
        "name": game.name,
        "played": game.played.isoformat(timespec="seconds"),
        "score": game.score,
        "top_tile": game.board.top_tile,
        "moves": game.moves,
        "seconds": game.notes.seconds,
        "milestones": [each._asdict() for each in game.notes.milestones],
        "hints": game.notes.hints,
        "undos": game.notes.undos,
        "aids": game.aids,
        "counts_towards_level": game.board.variant == USUAL and counts(game),
        "daily": game.notes.daily or None,
        "over": game.board.is_over,
        "accuracy": game.accuracy,
        "accuracy_scale": _scale(game),
        "path": str(game.path),
    }


def row(game: Entry) -> tuple[str, ...]:
    """A game under `COLUMNS`."""
    marks = ["daily"] * bool(game.notes.daily) + game.aids
    if game.notes.mine:
        marks.append("yours")
    if not game.board.is_over:
        marks.append("playing" if game.in_progress else "unfinished")
    return (
        f"{game.played:%Y-%m-%d %H:%M}",
        *(f"{game.score:,}", str(game.board.top_tile), f"{game.moves:,}"),
        formats.clock(game.notes.seconds),
        "–" if game.accuracy is None else f"{'*' * _is_on_another_scale(game)}{game.accuracy:.1f}",
        ", ".join(marks),
    )

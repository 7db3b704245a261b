"""A player's records: history, best games, tile rates and accuracy over time."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from tui2048.agents.amateur.levels import has_levels
from tui2048.agents.measuring.summary import Summary
from tui2048.display import formats
from tui2048.engine.rules.variant import USUAL, Variant
from tui2048.storage import records, scores
from tui2048.storage.records import Entry
from tui2048.storage.scores import Errors

from . import progress
from .form import Form, counts
from .pace import Pace
from .plan import Plan
from .themes import Theme
from .trends import TREND_GAMES, Trend, trend_of

BEST_GAMES = 10
#: The columns of a list of games, and their alignment.
COLUMNS = ("Played", "Score", "Tile", "Moves", "Time", "Accuracy", "Notes")
ALIGN = "<>>>>><"
OLD_SCALE = "* is on another scale, until the game is reviewed again"
#: The plan covers this many of the latest reviewed games.
_PLAN_GAMES = 5


@dataclass(frozen=True)
class League:
    """Games that may fairly be ranked together."""

    games: Sequence[Entry]

    @cached_property
    def ranked(self) -> list[Entry]:
        return sorted(self.games, key=lambda game: -game.score)

    @cached_property
    def summary(self) -> Summary:
        """The summary of the whole games that were finished.

        The others would drag the mean down.
        """
        ended = [game for game in self.games if game.is_finished and not game.from_position]
        return Summary.of([game.score for game in ended], [game.board.top_tile for game in ended])

    def rates(self, rules: Variant, most: int) -> dict[int, float]:
        """How often the largest few tiles were made.

        Small tiles that were always made are left out.
        """
        rates = formats.telling_rates(self.summary.top_rates(rules, most))
        return {tile: rate for tile, rate in rates.items() if rate < 1 or 4 * tile >= rules.goal}


@dataclass(frozen=True)
class Standings:
    variant: Variant
    #: The games, the latest first.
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
        """The accuracies of the reviewed games, the earliest first.

        Only those on one scale are given.
        """
        return [game.accuracy for game in self._reviewed[::-1] if game.accuracy is not None]

    @cached_property
    def has_old_accuracies(self) -> bool:
        """Whether any accuracy is on another scale, and so is marked."""
        return any(map(_is_on_another_scale, self.history))

    @cached_property
    def _reviewed(self) -> list[Entry]:
        scale = self.scale
        return [game for game in self.history if scale and _scale(game) == scale]

    @cached_property
    def _own_games(self) -> list[Entry]:
        """The games that the person is known to have played; or with none, the replays too."""
        theirs = [game for game in self.history if game.notes.mine or not game.from_elsewhere]
        return (
            theirs
            if any(game.errors or game.is_finished for game in theirs)
            else list(self.history)
        )

    @cached_property
    def _errors(self) -> list[Errors]:
        """The errors in their games that were reviewed on the latest scale, the latest first."""
        reviewed = [game.errors for game in self._own_games if game.errors]
        scale = max((errors.scale for errors in reviewed), default=None)
        return [errors for errors in reviewed if errors.scale == scale]

    @cached_property
    def unreviewed(self) -> list[Entry]:
        """The recent finished games that the plan and its trend still lack, the latest first."""
        recent = [game for game in self._own_games if game.is_finished][: 2 * TREND_GAMES]
        return [game for game in recent if game.errors is None or game.errors.costs is None]

    @cached_property
    def plan(self) -> Plan | None:
        """What to work on, by the latest reviewed games."""
        return Plan.of([game for game in self._errors if game.costs is not None][:_PLAN_GAMES])

    def trend(self, theme: Theme) -> Trend:
        """The trend of one theme. It needs a reviewed game."""
        return trend_of(theme, self._errors)

    @cached_property
    def trends(self) -> list[Trend]:
        """The trend of each theme that was seen, the most frequent first."""
        trends = map(self.trend, Theme if self._errors else ())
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
            trend.theme.value: {
                "earlier": trend.earlier,
                "lately": trend.lately,
                "trend": trend.word,
            }
            for trend in self.trends
        }
        return {
            **totals,
            **(self.form.to_json() if self.form else {"level": None}),
            **leagues,
            "accuracy": self.accuracies,
            "plan": self.plan and self.plan.to_json() | {"trend": self.trend(self.plan.theme).word},
            "themes": themes,
            "personal_bests": self.pace.to_json(),
            "endgames": [endgame.to_json() for endgame in self.endgames],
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
        "milestones": [milestone._asdict() for milestone in game.notes.milestones],
        "hints": game.notes.hints,
        "undos": game.notes.undos,
        "aids": game.aids,
        "counts_towards_level": game.board.variant == USUAL and counts(game),
        "daily": game.notes.daily or None,
        "over": game.board.is_over,
        "won": game.has_won,
        "accuracy": game.accuracy,
        "accuracy_scale": _scale(game),
        "path": str(game.path),
    }


def row(game: Entry) -> tuple[str, ...]:
    """A game's row under `COLUMNS`."""
    marks = ["daily", *game.aids] if game.notes.daily else game.aids
    scale = "*" if _is_on_another_scale(game) else ""
    if game.notes.mine:
        marks.append("yours")
    if game.has_won:
        marks.append("won")
    if not game.is_finished:
        marks.append("playing" if game.in_progress else "unfinished")
    return (
        f"{game.played:%Y-%m-%d %H:%M}",
        *(f"{game.score:,}", str(game.board.top_tile), f"{game.moves:,}"),
        formats.clock(game.notes.seconds),
        "–" if game.accuracy is None else f"{scale}{game.accuracy:.1f}",
        ", ".join(marks),
    )

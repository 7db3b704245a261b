"""A player's records: history, best games, tile rates and accuracy over time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tui2048.agents.stats import Summary
from tui2048.engine.rules import Variant
from tui2048.services import formats
from tui2048.storage import records
from tui2048.storage.records import Entry

BEST_GAMES = 10
#: A list of games, and the side that each column keeps to.
COLUMNS = ("Played", "Score", "Tile", "Moves", "Time", "Accuracy", "Notes")
ALIGN = "<>>>>><"


@dataclass(frozen=True)
class League:
    """Games that may fairly be ranked together."""

    games: Sequence[Entry]

    @property
    def ranked(self) -> list[Entry]:
        return sorted(self.games, key=lambda game: -game.score)

    @property
    def summary(self) -> Summary:
        """Of the games that were played to the end. The others would drag the mean down."""
        ended = [game for game in self.games if game.board.is_over and not game.from_position]
        return Summary.of([game.score for game in ended], [game.board.top_tile for game in ended])


@dataclass(frozen=True)
class Standings:
    variant: Variant
    #: The latest first.
    history: Sequence[Entry]

    @classmethod
    def load(cls, variant: Variant) -> "Standings":
        return cls(variant, records.entries(variant.key))

    @property
    def leagues(self) -> dict[str, League]:
        return {
            "unaided": League([game for game in self.history if not game.aids]),
            "aided": League([game for game in self.history if game.aids]),
        }

    @property
    def accuracies(self) -> list[float]:
        """Of the games that were reviewed, the earliest first."""
        return [game.accuracy for game in self.history[::-1] if game.accuracy is not None]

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
        return {**totals, **leagues, "accuracy": self.accuracies, "history": history}


def _to_json(game: Entry) -> dict[str, Any]:
    return {
        "name": game.name,
        "played": game.played.isoformat(timespec="seconds"),
        "score": game.score,
        "top_tile": game.board.top_tile,
        "moves": game.moves,
        "seconds": game.notes.seconds,
        "hints": game.notes.hints,
        "undos": game.notes.undos,
        "aids": game.aids,
        "daily": game.notes.daily or None,
        "over": game.board.is_over,
        "accuracy": game.accuracy,
        "path": str(game.path),
    }


def row(game: Entry) -> tuple[str, ...]:
    """A game under `COLUMNS`."""
    marks = ["daily"] * bool(game.notes.daily) + game.aids
    if not game.board.is_over:
        marks.append("playing" if game.in_progress else "unfinished")
    return (
        f"{game.played:%Y-%m-%d %H:%M}",
        *(f"{game.score:,}", str(game.board.top_tile), f"{game.moves:,}"),
        formats.clock(game.notes.seconds),
        "–" if game.accuracy is None else f"{game.accuracy:.1f}",
        ", ".join(marks),
    )

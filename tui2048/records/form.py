"""The person's level and target: as they have set them, or as their recent games show them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import dropwhile, islice
from math import ceil

from tui2048.agents.amateur.levels import LEVELS, USUAL_LEVEL
from tui2048.engine.board import Board
from tui2048.engine.rules.variant import USUAL
from tui2048.engine.support.errors import counted
from tui2048.storage import records, settings
from tui2048.storage.guard import reporting

#: The level goes by this many recent games at most, and needs this many at least.
RECENT_GAMES, FEWEST_GAMES = 10, 3
#: A tile that is made in this share of them is their level.
_EARNED = 0.4
#: Once it is made in this share, their target is the next tile.
_MASTERED = 0.75


@dataclass(frozen=True)
class Pupil:
    """A person, as the coach sees them: their level, their target, and their record at it."""

    level: int
    #: The tile that they are working towards: their level's, or the next.
    target: int
    #: They made the target in `made` of `tries` recent games. With no tries, they count as a
    #: typical player.
    made: int = 0
    tries: int = 0
    #: Whether they chose the level themselves.
    is_set: bool = False

    @classmethod
    def at(cls, level: int) -> Pupil:
        """A typical player of a level that was chosen."""
        return cls(level, level, is_set=True)

    @classmethod
    def shown_by(cls, last_board: Board) -> Pupil:
        """The player of one game, judged by its last board.

        An unfinished game can't lower their level.
        """
        least = LEVELS[0] if last_board.is_over else USUAL_LEVEL
        level = min(max(least, last_board.top_tile), LEVELS[-1])
        return cls(level, level)

    def level_for(self, board: Board) -> int | None:
        """The level whose model gives their chances on a board; None for the coach's own standard.

        It rises as their tiles outgrow it. The highest level seldom makes the tile after its own,
        so there the coach and its tables say far more, unless that very level was chosen.
        """
        if board.top_tile >= LEVELS[-1] and self != Pupil.at(LEVELS[-1]):
            return None
        least = max(self.target, board.top_tile)
        return next((level for level in LEVELS if level >= least), None)


@dataclass(frozen=True)
class Form:
    """How the person's recent games went: those that they lost, or left once they had won."""

    #: The last board of each, the latest first.
    endings: Sequence[Board]
    #: The level that they have set themselves, if any.
    chosen: int | str | None = None

    @classmethod
    def load(
        cls, history: Iterable[records.Entry] | None = None, before: str | None = None
    ) -> Form:
        """From the settings, and the records or a `history`, as far as those can be read.

        `before` is the name of a game. That game and all later ones are then left out.
        """
        endings, chosen = [], None
        with reporting("read your level"):
            chosen = settings.load().chosen_level
            games = records.latest_first(USUAL.key) if history is None else history
            if before is not None and records.has(before):
                games = islice(dropwhile(lambda game: game.name != before, games), 1, None)
            endings = [game.board for game in islice(filter(counts, games), RECENT_GAMES)]
        return cls(endings, chosen)

    @property
    def has_enough_games(self) -> bool:
        """Whether the games are enough to give a level."""
        return len(self.endings) >= FEWEST_GAMES

    @property
    def earned(self) -> int:
        """The highest level whose tile they make often enough; or the lowest."""
        if not self.has_enough_games:
            return USUAL_LEVEL
        return max((tile for tile in LEVELS if self.made(tile) >= self.needed), default=LEVELS[0])

    @property
    def level(self) -> int | str:
        """The level that they are coached at."""
        return self.chosen or self.earned

    @property
    def next_level(self) -> int | None:
        """The one after the level that they have earned."""
        return next((tile for tile in LEVELS if tile > self.earned), None)

    @property
    def needed(self) -> int:
        """In how many of the games a tile must be made for it to be their level."""
        return ceil(_EARNED * len(self.endings))

    @property
    def target(self) -> int:
        """The tile that their games show them to be working towards."""
        if self.has_enough_games and self.made(self.earned) >= _MASTERED * len(self.endings):
            return self.next_level or self.earned
        return self.earned

    @property
    def pupil(self) -> Pupil | None:
        """The person as the coach takes them; None if they have chosen the coach's own standard."""
        if self.chosen is not None:
            return Pupil.at(self.chosen) if isinstance(self.chosen, int) else None
        return Pupil(self.earned, self.target, self.made(self.target), self.tries(self.target))

    def made(self, tile: int) -> int:
        """The games in which a tile was made."""
        return sum(board.top_tile >= tile for board in self.endings)

    def tries(self, tile: int) -> int:
        """The games in which a tile was made or missed. One that was left early is neither."""
        return sum(board.top_tile >= tile or board.is_over for board in self.endings)

    def news_since(self, earlier: Form) -> str | None:
        """A sentence on how their level or target has changed, if it has."""
        is_first = self.has_enough_games and not earlier.has_enough_games
        if self.chosen:
            return None
        if is_first or self.earned != earlier.earned:
            change = f"Your level is now {self.earned}, and your target is {self.target}."
        elif self.target != earlier.target:
            change = f"Your target is now {self.target}."
        else:
            return None
        return f"{self._record_of(self.earned)}. {change}"

    def _record_of(self, tile: int) -> str:
        return f"You made {tile} in {self.made(tile)} of your last {len(self.endings)} games"

    def to_json(self) -> dict[str, object]:
        """The fields of `tui2048 stats --json`."""
        ahead, pupil = self.next_level, self.pupil
        return {
            "level": self.level,
            "level_games": len(self.endings),
            "your_target": pupil and pupil.target,
            "next_level": ahead
            and {"level": ahead, "made": self.made(ahead), "needed": self.needed},
        }

    def __str__(self) -> str:
        said = f"Level {self.level}"
        if self.chosen:
            said += ", as you set it"
        elif self.target != self.earned:
            said += f", working towards {self.target}"
        if not self.has_enough_games:
            more = counted(FEWEST_GAMES - len(self.endings), "more unaided game")
            return f"{said}. Finish {more} to find your own."
        if self.next_level is None:
            return f"{said}. {self._record_of(self.earned)}."
        return f"{said}. {self._record_of(self.next_level)}; {self.needed} earns that level."


def counts(game: records.Entry) -> bool:
    """Whether a game of the usual rules counts towards the person's level."""
    is_unaided = game.notes.mine if game.from_elsewhere else not game.aids
    return is_unaided and game.is_finished


def news() -> str | None:
    """A sentence on what the latest game did to the person's level or target, if anything."""
    with reporting("read your level"):
        for latest in records.latest_first(USUAL.key):
            return Form.load().news_since(Form.load(before=latest.name))
    return None

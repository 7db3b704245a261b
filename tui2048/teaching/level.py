"""The person's level: as they ask for it, as they have set it, or as their recent games show it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from math import ceil

from tui2048.agents.amateur.levels import LEVELS, USUAL_LEVEL, has_levels
from tui2048.engine.errors import InputError, counted
from tui2048.engine.rules import USUAL, Variant
from tui2048.services.choice import BEST, AgentChoice
from tui2048.services.roster import is_coach
from tui2048.storage import records, settings
from tui2048.storage.guard import reporting

#: The level comes from up to so many games, once there are a few.
RECENT_GAMES, FEWEST_GAMES = 10, 3
#: The share of them in which a level's tile must be made.
_ENOUGH = 0.4


@dataclass(frozen=True)
class Form:
    """How the person's recent unaided games went."""

    #: The largest tile of each game that was lost or won.
    top_tiles: Sequence[int]
    #: The level that they have set themselves, if any.
    chosen: int | str | None = None

    @classmethod
    def load(cls, history: Sequence[records.Entry] | None = None) -> "Form":
        """From the settings, and the records or a `history`, as far as those can be read."""
        tiles, chosen = [], None
        with reporting("read your level"):
            chosen = settings.load().chosen_level
            played = records.latest_first(USUAL.key) if history is None else history
            games = (each for each in played if not each.aids)
            ended = (g.board for g in games if g.board.is_over or g.board.top_tile >= USUAL.goal)
            tiles = [board.top_tile for board in islice(ended, RECENT_GAMES)]
        return cls(tiles, chosen)

    @property
    def earned(self) -> int:
        """The highest level whose tile they make often enough; or the lowest."""
        if len(self.top_tiles) < FEWEST_GAMES:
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
        """The games in which a tile must be made for it to be their level."""
        return ceil(_ENOUGH * len(self.top_tiles))

    def made(self, tile: int) -> int:
        """The games in which a tile was made."""
        return sum(top >= tile for top in self.top_tiles)

    def to_json(self) -> dict[str, object]:
        """The fields of `tui2048 stats --json`."""
        ahead = self.next_level
        nearness = ahead and {"level": ahead, "made": self.made(ahead), "needed": self.needed}
        return {"level": self.level, "level_games": len(self.top_tiles), "next_level": nearness}

    def __str__(self) -> str:
        said = f"Level {self.level}" + (", as you set it." if self.chosen else ".")
        if (games := len(self.top_tiles)) < FEWEST_GAMES:
            more = counted(FEWEST_GAMES - games, "more unaided game")
            return f"{said} Finish {more} to find your own."
        tile = self.next_level or self.earned
        made = f"You made {tile} in {self.made(tile)} of your last {games} games"
        return f"{said} {made}" + (f"; {self.needed} earns that level." if self.next_level else ".")


def level_for(choice: AgentChoice, rules: Variant) -> int | None:
    """The level by which a choice hints and grades. None stands for the agent's own standard."""
    check_level_applies(choice)
    if choice.level == BEST:
        return None
    if not (choice.is_plain and has_levels(rules)):
        return None
    if not is_coach(choice.or_coach(), rules):
        return None
    level = choice.level or Form.load().level
    return level if isinstance(level, int) else None


def check_level_applies(choice: AgentChoice) -> None:
    """Refuse a person's level beside options that would judge by another standard."""
    if isinstance(choice.level, int) and not choice.is_plain and choice.name != "amateur":
        raise InputError(
            f"--level {choice.level} is for the coach as it comes, or for --agent amateur. "
            "Leave out the level, or the other agent options."
        )

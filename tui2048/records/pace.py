"""How soon a player makes each tile: in one game, and at their best."""

from collections.abc import Iterable, Sequence
from typing import Any

from tui2048.display import formats
from tui2048.engine.record import Milestone

#: The columns of a list of tiles, and their alignment.
COLUMNS, ALIGN = ("Tile", "Moves", "Fewest", "Time", "Fastest"), ">>>>>"
#: Marks a figure that is the personal best.
BEST_MARK = "*"
#: Only this many of the largest tiles get a row. The smaller ones come too soon to matter.
_MOST_ROWS = 7


class Pace:
    """For each tile, the fewest moves and the least time in which it was made.

    Those may come from different games.
    """

    def __init__(self, games: Iterable[Sequence[Milestone]]) -> None:
        self.fewest: dict[int, int] = {}
        self.fastest: dict[int, float] = {}
        for milestones in games:
            for tile, moves, seconds in milestones:
                if moves < self.fewest.get(tile, moves + 1):
                    self.fewest[tile] = moves
                # A game that a program saved has no time.
                if 0 < seconds < self.fastest.get(tile, seconds + 1):
                    self.fastest[tile] = seconds

    def rows(self, game: Sequence[Milestone]) -> list[tuple[str, ...]]:
        """A game's way to each of the largest tiles beside the bests, under `COLUMNS`."""
        by_tile = {milestone.tile: milestone for milestone in game}
        tiles = sorted({*by_tile, *self.fewest})[-_MOST_ROWS:]
        return [self._row(tile, by_tile.get(tile)) for tile in tiles]

    def _row(self, tile: int, made: Milestone | None) -> tuple[str, ...]:
        fewest, fastest = self.fewest.get(tile), self.fastest.get(tile)
        return (
            str(tile),
            f"{BEST_MARK if made.moves == fewest else ''}{made.moves:,}" if made else "–",
            "–" if fewest is None else f"{fewest:,}",
            f"{BEST_MARK if made.seconds == fastest else ''}{formats.clock(made.seconds)}"
            if made and made.seconds
            else "–",
            "–" if fastest is None else formats.clock(fastest),
        )

    def to_json(self) -> list[dict[str, Any]]:
        """The `personal_bests` of `tui2048 stats --json`."""
        return [
            {"tile": tile, "moves": moves, "seconds": self.fastest.get(tile)}
            for tile, moves in sorted(self.fewest.items())
        ]

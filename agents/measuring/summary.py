"""Summaries of many games."""

import math
import statistics
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.stored import Amount, Count

from .intervals import t_interval, wilson_interval


@dataclass(frozen=True)
class Summary:
    """The scores and top tiles of some games."""

    games: Count
    mean: Amount
    #: Half the width of the 95% interval of the mean. One game gives none.
    ci95: Amount | None
    max: Count
    #: How many games ended with each tile as their largest.
    ended: Mapping[Count, Count]
    #: For an n-tuple network's training games: the mean size of the TD errors while they lasted.
    td_error: float | None = None
    #: For training games: the model's total moves and seconds when the last of them ended.
    moves: Count | None = None
    seconds: Amount | None = None

    @classmethod
    def of(cls, scores: Sequence[int], top_tiles: Sequence[int]) -> "Summary":
        count = len(scores)
        mean = statistics.fmean(scores) if count else 0.0
        ended = dict(sorted(Counter(top_tiles).items()))
        return cls(count, mean, t_interval(scores), max(scores, default=0), ended)

    @classmethod
    def joined(cls, parts: Sequence["Summary"]) -> "Summary":
        """One summary of all the games in several, which are taken as independent samples."""
        games = sum(part.games for part in parts)
        mean = sum(part.mean * part.games for part in parts) / max(games, 1)
        margins = [part.ci95 * part.games for part in parts if part.ci95 is not None]
        ci95 = math.hypot(*margins) / games if margins and games else None
        ended = sum((Counter(part.ended) for part in parts), Counter[int]())
        errors = [part.td_error for part in parts if part.td_error is not None]
        best, error = max(part.max for part in parts), statistics.fmean(errors) if errors else None
        totals = parts[-1].moves, parts[-1].seconds
        return cls(games, mean, ci95, best, dict(sorted(ended.items())), error, *totals)

    def reach(self, variant: Variant) -> dict[int, float]:
        """The share of games that reached each tile, up to the goal or the largest one seen."""
        last = max([variant.goal, *self.ended])
        return {
            tile: sum(count for top, count in self.ended.items() if top >= tile)
            / max(self.games, 1)
            for tile in variant.tiles
            if 0 < tile <= last
        }

    def reach_interval(self, variant: Variant) -> dict[int, tuple[float, float]]:
        """The two ends of the 95% interval of each share in `reach`."""
        reach = self.reach(variant)
        return {tile: wilson_interval(share, self.games) for tile, share in reach.items()}

    def ended_on(self) -> dict[int, float]:
        """The share of games that ended with each tile as their largest."""
        return {tile: count / self.games for tile, count in self.ended.items()}

    def top_rates(self, variant: Variant, count: int) -> dict[int, float]:
        """`reach` for the largest few tiles that any game reached.

        Where those are all above the goal, the goal takes the place of the smallest. A strong
        player's early losses would otherwise be hidden.
        """
        reach = self.reach(variant)
        shown = [tile for tile, share in reach.items() if share][-count:]
        if len(shown) > 1 and shown[0] > variant.goal and reach[variant.goal] < 1:
            shown[0] = variant.goal
        return {tile: reach[tile] for tile in shown}

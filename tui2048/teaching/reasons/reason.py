"""A reason why one move is better than another."""

from typing import NamedTuple

from tui2048.engine.rules.size import Cells
from tui2048.records.themes import Theme


class Reason(NamedTuple):
    """A fact that a person can check. It is told in two parts, so that the answer can be hidden."""

    #: About the number of doublings in the tile at stake.
    weight: float
    theme: Theme
    #: A sentence on what the worse move does. It never names the better one.
    fault: str
    #: A sentence on what the better move does instead.
    remedy: str
    #: The cells that it speaks of, on the board before the move.
    cells: Cells = ()
    #: The tile that is missed, cut off, or pulled from its chain; for facts that have one.
    tile: int = 0
    #: Whether the fault is a harm that shows at a glance, and not just a missed chance.
    is_harm: bool = False

    @property
    def text(self) -> str:
        """Both sentences."""
        return f"{self.fault} {self.remedy}".strip()

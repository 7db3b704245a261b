"""Why one move is better than another: the weightiest fact that tells the two apart."""

from tui2048.engine.board import Board, Direction

from .comparison import Comparison, Reason
from .themes import Theme

__all__ = ["Reason", "reasons", "why_not"]

#: A drawback is told if it weighs at most this much less than the reason. If it weighs much more,
#: it is told alone.
_DRAWBACK_WITHIN, _DRAWBACK_BEYOND = 1.0, 4.0


def reasons(board: Board, best: Direction, rival: Direction, ahead: bool = False) -> list[Reason]:
    """Every fact for one legal move against another, the weightiest first.

    With `ahead` it also looks for merges that lie further off, which takes longer.
    """
    comparison = Comparison(board, best, rival)
    found = [each for theme in Theme for each in getattr(comparison, theme.value)()]
    # Nothing further off can outweigh a fact that is worth more than doubling the largest tile.
    if ahead and all(each.weight <= board.top_tile.bit_length() for each in found):
        found += comparison.merge_ahead()
    return sorted(found, key=lambda each: -each.weight)


def why_not(board: Board, best: Direction, rival: Direction, ahead: bool = True) -> Reason | None:
    """The weightiest fact for one move against another, with any drawback of the better move."""
    if not (found := reasons(board, best, rival, ahead)):
        return None
    reason, against = found[0], Comparison(board, rival, best)
    drawback = max(against.drawbacks(), key=lambda each: each.weight, default=None)
    if drawback is None or drawback.weight < reason.weight - _DRAWBACK_WITHIN:
        return reason
    if drawback.weight > reason.weight + _DRAWBACK_BEYOND:  # That reason can't be the real one.
        return drawback._replace(text=f"{drawback.fault}, and still comes out ahead in the end.")
    text = f"{reason.text} The price: {drawback.fault.lower()}."
    return reason._replace(text=text, cells=tuple(sorted({*reason.cells, *drawback.cells})))

"""Why one move is better than another: the weightiest fact that tells the two apart."""

from tui2048.engine.board import Board, Direction
from tui2048.records.themes import Theme

from .comparison import Comparison, Reason

#: A drawback is told if it weighs at most this much less than the reason. If it weighs much more,
#: the reason can't be the real one, and none is given.
_DRAWBACK_WITHIN, _DRAWBACK_BEYOND = 1.0, 4.0


def reasons(board: Board, best: Direction, rival: Direction, ahead: bool = False) -> list[Reason]:
    """Every fact for one legal move against another, the weightiest first.

    With `ahead` it also looks for merges and corners that lie further off, which takes longer.
    """
    comparison = Comparison(board, best, rival)
    found = [each for theme in Theme for each in getattr(comparison, theme.value)()]
    # Nothing further off can outweigh a fact that is worth more than doubling the largest tile.
    if ahead and all(each.weight <= board.top_tile.bit_length() for each in found):
        found += [*comparison.merge_ahead(), *comparison.corner_ahead()]
    return sorted(found, key=lambda each: -each.weight)


def why_not(board: Board, best: Direction, rival: Direction, ahead: bool = True) -> Reason | None:
    """The weightiest fact for one move against another, with any drawback of the better move."""
    if not (found := reasons(board, best, rival, ahead)):
        return None
    reason, against = found[0], Comparison(board, rival, best)
    drawback = max(against.drawbacks(), key=lambda each: each.weight, default=None)
    if drawback is None or drawback.weight < reason.weight - _DRAWBACK_WITHIN:
        return reason
    if drawback.weight > reason.weight + _DRAWBACK_BEYOND:
        return None
    text = f"{reason.text} The price: {drawback.fault.lower()}."
    return reason._replace(text=text, cells=tuple(sorted({*reason.cells, *drawback.cells})))


def sure_win(
    board: Board, move: Direction, tile: int, moves: int, rival: Direction | None = None
) -> Reason:
    """That a move makes a tile within some moves whatever tiles come, and that a rival does not."""
    when = "now" if moves == 1 else f"within {moves} moves, whatever tiles come"
    ending = "." if rival is None else f"; {rival.label} does not."
    # It is made of the largest tiles that are smaller than itself.
    tiles, cells = board.tiles, list[int]()
    for cell in sorted(range(len(tiles)), key=lambda cell: -tiles[cell]):
        if 0 < tiles[cell] < tile and sum(tiles[taken] for taken in cells) < tile:
            cells.append(cell)
    text = f"{move.label.capitalize()} makes {tile} {when}{ending}"
    return Reason(tile.bit_length(), Theme.MERGE, text, tuple(sorted(cells)), tile=tile)

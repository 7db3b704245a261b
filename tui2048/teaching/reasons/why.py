"""Why one move is better than another: the weightiest fact that tells the two apart."""

from tui2048.engine.board import Board, Direction
from tui2048.records.themes import Theme

from .comparison import Comparison
from .reason import Reason

#: A drawback of the advice is mentioned if it weighs nearly as much as the reason. If it weighs
#: much more, the reason can't be the real one, and none is given.
_DRAWBACK_WITHIN, _DRAWBACK_BEYOND = 1.0, 4.0
#: A missed merge into this tile, or a larger one, is reason enough by itself.
_PLAIN_MERGE = 32


def reasons(board: Board, best: Direction, rival: Direction, ahead: bool = False) -> list[Reason]:
    """Every fact for one legal move against another, the weightiest first.

    With `ahead` it also looks for merges and corners that lie further off, which takes longer.
    """
    comparison = Comparison(board, best, rival)
    found = [reason for theme in Theme for reason in getattr(comparison, theme.value)()]
    # Nothing further off can outweigh a fact that is worth more than doubling the largest tile.
    if ahead and all(reason.weight <= board.top_tile.bit_length() for reason in found):
        found += [*comparison.merge_ahead(), *comparison.corner_ahead()]
    return sorted(found, key=lambda reason: -reason.weight)


def why_not(
    board: Board, best: Direction, rival: Direction, ahead: bool = True, plays_on: bool = False
) -> Reason | None:
    """The weightiest fact for one move against another, with any drawback of the better move.

    With `plays_on`, which needs the usual rules, a weak fact may be replaced by what happens when a
    typical player plays on.
    """
    found = reasons(board, best, rival, ahead)
    if plays_on and not (found and _decides(found[0], board)):
        from .long_view import long_view

        found = sorted([*found, *long_view(board, best, rival)], key=lambda fact: -fact.weight)
    against = Comparison(board, rival, best).drawbacks() if found else ()
    drawback = max(against, key=lambda fact: fact.weight, default=None)
    if drawback is not None and drawback.theme is Theme.ANCHOR:
        # A fault that both moves have can't be why one is better.
        found = [fact for fact in found if fact.theme is not Theme.ANCHOR]
    if not found:
        return None
    reason = found[0]
    if drawback is None or drawback.weight < reason.weight - _DRAWBACK_WITHIN:
        return reason
    if drawback.weight > reason.weight + _DRAWBACK_BEYOND:
        return None
    remedy = f"{reason.remedy} The price is that {drawback.fault.lower()}"
    return reason._replace(remedy=remedy, cells=tuple(sorted({*reason.cells, *drawback.cells})))


def _decides(reason: Reason, board: Board) -> bool:
    """Whether a fact is weighty: about losing, the corner, its row, a merge, or a large tile."""
    if reason.theme in (Theme.RISK, Theme.CORNER, Theme.FORCED):
        return True
    if reason.theme is Theme.ANCHOR:
        # This holds for a gap in the row, but not for two tiles out of order.
        return not reason.tile
    if reason.theme is Theme.MERGE and reason.is_harm and reason.tile >= _PLAIN_MERGE:
        return True
    return 2 * reason.tile >= board.top_tile


def sure_win(
    board: Board, move: Direction, tile: int, moves: int, rival: Direction | None = None
) -> Reason:
    """The reason that a move makes a tile whatever tiles come, while a rival move does not."""
    when = "now" if moves == 1 else f"within {moves} moves, whatever tiles come"
    fault = "" if rival is None else f"{rival.label.capitalize()} passes over a sure {tile}."
    # The tile is made from the largest tiles that are smaller than itself.
    tiles, cells = board.tiles, list[int]()
    for cell in sorted(range(len(tiles)), key=lambda cell: -tiles[cell]):
        if 0 < tiles[cell] < tile and sum(tiles[taken] for taken in cells) < tile:
            cells.append(cell)
    remedy = f"{move.label.capitalize()} makes {'it' if fault else tile} {when}."
    return Reason(tile.bit_length(), Theme.MERGE, fault, remedy, tuple(sorted(cells)), tile)

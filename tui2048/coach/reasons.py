"""Why one move is better than another, where a fact about the boards can say."""

from tui2048.agents.base import Analysis
from tui2048.engine.board import Board, Direction
from tui2048.services import formats

#: Below this code, where the largest tile sits hardly matters.
_WORTH_A_CORNER = 6
_MORE_ROOM = 2


def reason(analysis: Analysis, rival: Direction | None = None) -> str | None:
    """The weightiest fact for the best move against a rival, or against any other move."""
    if analysis.best is None:
        return None
    if len(analysis.moves) == 1:
        return f"{_name(analysis.best)} is the only move."
    rivals = [move for move, _ in analysis.ranked[1:] if rival in (None, move)]
    for fact in (_risk, _corner, _new_tile, _room):
        for other in rivals:
            if found := fact(analysis, analysis.best, other):
                return found
    return None


def _risk(analysis: Analysis, best: Direction, other: Direction) -> str | None:
    risk = analysis.moves[other].risk
    if risk <= analysis.moves[best].risk:
        return None
    if risk > 0.999:
        return f"{_name(other)} ends the game at once."
    return f"{_name(other)} ends the game {formats.percent(risk)} of the time."


def _corner(analysis: Analysis, best: Direction, other: Direction) -> str | None:
    board, top = analysis.board, max(analysis.board.codes)
    if top < _WORTH_A_CORNER or not _corners(analysis.moves[best].board, top):
        return None
    if _corners(analysis.moves[other].board, top):
        return None
    if _corners(board, top):
        return f"{_name(other)} moves your {board.top_tile} out of its corner."
    return f"{_name(best)} puts your largest tile in a corner."


def _new_tile(analysis: Analysis, best: Direction, other: Direction) -> str | None:
    made = analysis.moves[best].board
    if max(made.codes) >= _WORTH_A_CORNER and made.top_tile > analysis.moves[other].board.top_tile:
        return f"{_name(best)} makes {made.top_tile}."
    return None


def _room(analysis: Analysis, best: Direction, other: Direction) -> str | None:
    ours, theirs = (len(analysis.moves[move].board.empty_cells) for move in (best, other))
    if ours - theirs < _MORE_ROOM:
        return None
    return f"{_name(best)} leaves {ours} empty cells, {other.label} only {theirs}."


def _corners(board: Board, code: int) -> bool:
    """Whether a corner holds a tile of this code or a larger one."""
    return any(board.codes[cell] >= code for cell in board.variant.size.corners)


def _name(move: Direction) -> str:
    return move.label.capitalize()

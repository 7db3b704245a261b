"""Moves that are as good as the best."""

from tui2048.agents.base import Analysis
from tui2048.engine.board import Direction

#: The share of the best move's value within which another ties: in a table, and in a search.
EXACT_TIE, TIE = 1e-5, 2e-4


def is_as_good(analysis: Analysis, move: Direction) -> bool:
    """Whether a legal move is the best, or ties with it."""
    if analysis.moves[move].unvalued:
        return False
    if analysis.exact:
        return analysis.share_lost(move) <= EXACT_TIE
    assert analysis.best is not None
    own, best = analysis.moves[move], analysis.moves[analysis.best]
    if analysis.best in (wins := analysis.wins) and best.value > 0:
        return move in wins and own.value > 0
    return analysis.share_lost(move) <= TIE and own.risk <= best.risk


def ties(analysis: Analysis) -> list[Direction]:
    """The other moves that are as good as the best."""
    return [move for move, _ in analysis.ranked[1:] if is_as_good(analysis, move)]

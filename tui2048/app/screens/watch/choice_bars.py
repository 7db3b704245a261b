"""How an agent's moves differ, in bars and words that need no knowledge of its values."""

from textual.content import Content

from tui2048.agents.base import Analysis
from tui2048.app.widgets.moves import move_name
from tui2048.app.widgets.panel import HIGHLIGHT, MUTED, Bar, Line
from tui2048.engine.board import Direction

#: A move that gives up this share of the best value has a bar of half the length.
_HALF_BAR = 0.003
#: The word for a move, by the most of that value that it gives up.
_WORDS = ((0.001, "close"), (0.01, "worse"), (0.1, "far worse"), (1.0, "bad"))


def choice_bars(analysis: Analysis) -> list[Line]:
    """A line for each direction. Even values that hardly differ get bars of different lengths."""
    return [_line(analysis, move) for move in Direction]


def _line(analysis: Analysis, move: Direction) -> Line:
    label = f"{move_name(move):<7}"
    if (seen := analysis.moves.get(move)) is None:
        return Content.styled(f"{label} blocked", f"dim {MUTED}")
    lost, style = analysis.share_lost(move), HIGHLIGHT if move == analysis.best else MUTED
    if move == analysis.best:
        word = "best"
    elif move in analysis.ties:
        word = "as good"
    else:
        word = "loses" if seen.risk == 1 else next(w for most, w in _WORDS if lost <= most)
    share = 1 / (1 + lost / _HALF_BAR)
    return Bar(Content.styled(label, style), share, Content.styled(f"{word:>9}", style), style)

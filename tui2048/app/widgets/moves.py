"""An agent's view of a board: a bar for each move."""

from collections.abc import Mapping

from textual import events
from textual.content import Content

from tui2048.agents.base import Analysis
from tui2048.engine.board import Direction
from tui2048.services import formats
from tui2048.teaching import wording
from tui2048.teaching.chances import Chances
from tui2048.teaching.grading import Grade
from tui2048.teaching.odds import Odds
from tui2048.teaching.ties import is_as_good

from ..board.view import BoardView
from .panel import HIGHLIGHT, MUTED, Bar, Line, Panel, sentence

GRADE_STYLES = {
    Grade.BEST: "$success",
    Grade.GOOD: "$foreground",
    Grade.INACCURACY: "$warning",
    Grade.MISTAKE: "bold $warning",
    Grade.BLUNDER: "bold $error",
}
#: A move that loses this share of the best one's value gets half a bar.
_HALF_BAR = 0.02


def move_name(direction: Direction) -> str:
    return f"{formats.ARROWS[direction]} {direction.label}"


def graded(grade: Grade) -> tuple[str, str]:
    return grade.value.capitalize(), GRADE_STYLES[grade]


def exact_line(analysis: Analysis) -> Content:
    """Says what a table's figures are."""
    if analysis.target is None:
        return sentence("Points to come, with perfect play.")
    unlocks = any(move.unvalued == "unlocks" for move in analysis.moves.values())
    held = " and the big tiles kept in place" * unlocks
    return sentence(f"The chance of a new {analysis.target}, with perfect play{held}.")


def rollouts_line(odds: Odds, who: str) -> Content:
    """A line on some rollouts. It says whose they are, as a person's own odds are lower."""
    chance = (formats.percent(odds.chance), "bold")
    return sentence(f"{who} makes {odds.goal} in ", chance, f" of {odds.rollouts:,} rollouts.")


class MovesPanel(Panel):
    """Clicking a move acts as dragging the board that way does."""

    def __init__(self, title: str) -> None:
        super().__init__(title, id="moves")
        self._order: list[Direction] = []
        self._title = title

    def show(self, *lines: Line) -> None:
        self._order = []
        self.retitle(self._title)
        super().show(*lines)

    def show_moves(
        self,
        analysis: Analysis,
        *below: Line,
        marks: Mapping[Direction, str] | None = None,
        ranked: bool = True,
        chances: Chances | None = None,
    ) -> None:
        """`marks` gives moves a style of their own. Unranked, each keeps its row."""
        order = [move for move, _ in analysis.ranked] if ranked else []
        order += [move for move in Direction if move not in order]
        values = _figures(analysis, chances)
        lines: list[Line] = []
        for move in order:
            label = f"{move_name(move):<7}"
            if move not in values:
                lines.append(Content.styled(f"{label} blocked", f"dim {MUTED}"))
                continue
            style = (marks or {}).get(move, HIGHLIGHT if is_as_good(analysis, move) else MUTED)
            share = 1 / (1 + analysis.share_lost(move) / _HALF_BAR)
            if (visits := analysis.moves[move].visits) is not None:
                share = visits / max(1, *(each.visits or 0 for each in analysis.moves.values()))
            lines.append(Bar(Content.styled(label, style), share, values[move], style))
        self.show(*lines, *below)
        if chances is not None:
            self.retitle(f"Chance of {chances.target}, {'exact' if chances.exact else 'estimated'}")
        self._order = order

    def credit(self, analysis: Analysis) -> None:
        how = "exact" if analysis.exact else f"depth {analysis.depth}"
        self.caption(f"{analysis.source}, {how}")

    def on_click(self, event: events.Click) -> None:
        if 0 <= (row := event.y - self.gutter.top) < len(self._order):
            self.post_message(BoardView.Swiped(self._order[row]))


def _figures(analysis: Analysis, chances: Chances | None) -> dict[Direction, Content]:
    """For each legal move, in columns: its chance or else its value, and any risk."""

    def cells(direction: Direction) -> tuple[str, str, str]:
        move = analysis.moves[direction]
        risk = f"{formats.percent(move.risk)} risk" if move.risk else ""
        own = formats.worth(analysis, direction)
        if move.visits is not None:
            own = f"{formats.compact(move.visits)} visits"
        if chances is None or direction not in chances.moves:
            return "", own, risk
        is_points = analysis.exact and analysis.target is None
        return (
            f"{move.value:,.0f}" * is_points,
            wording.chance(chances, direction, brief=is_points),
            risk,
        )

    rows = {move: cells(move) for move in analysis.moves}
    widths = [max(map(len, column)) for column in zip(*rows.values(), strict=True)]
    return {
        move: Content(" ").join(
            Content.styled(cell.rjust(width), style)
            for cell, width, style in zip(row, widths, ("", "", "bold $error"), strict=True)
            if width
        )
        for move, row in rows.items()
    }

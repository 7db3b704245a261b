"""An agent's view of a board: a bar for each move."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from textual import events
from textual.content import Content

from tui2048.agents.base import Analysis, Chances, MoveAnalysis
from tui2048.display import formats
from tui2048.engine.board import Direction
from tui2048.teaching import wording
from tui2048.teaching.hints.advice import Advice
from tui2048.teaching.hints.standards import Grade

from ..board.view import BoardView
from ..shell import shell_of
from .panel import HIGHLIGHT, MUTED, Bar, Line, Panel, sentence

GRADE_STYLES = {
    Grade.BEST: "$success",
    Grade.GOOD: "$foreground",
    Grade.INACCURACY: "$warning",
    Grade.MISTAKE: "bold $warning",
    Grade.BLUNDER: "bold $error",
}


def move_name(direction: Direction) -> str:
    return f"{formats.ARROWS[direction]} {direction.label}"


def graded(grade: Grade) -> tuple[str, str]:
    return grade.value.capitalize(), GRADE_STYLES[grade]


def exact_line(analysis: Analysis) -> Content:
    """A line that says what a table's figures mean."""
    if analysis.target is None:
        return sentence("Points to come, with perfect play.")
    unlocks = any(move.unvalued == "unlocks" for move in analysis.moves.values())
    held = " and the big tiles kept in place" if unlocks else ""
    return sentence(f"The chance of a new {analysis.target}, with perfect play{held}.")


class _Row(NamedTuple):
    """A move's bar, from 0 to 1, and the texts beside it: any value, its figure, and its risk."""

    share: float
    cells: tuple[str, str, str]


class MovesPanel(Panel):
    """A bar for each move. Clicking a move acts as dragging the board that way does."""

    def __init__(self, title: str) -> None:
        super().__init__(title, id="moves")
        self._order: list[Direction] = []
        self._title, self._first_bar = title, 0

    def show(self, *lines: Line) -> None:
        self._order, self._first_bar = [], 0
        self.retitle(self._title)
        super().show(*lines)

    def entitle(self, text: str) -> None:
        """Say what the bars measure."""
        self.retitle(text)

    def show_moves(
        self,
        analysis: Analysis,
        *below: Line,
        marks: Mapping[Direction, str] | None = None,
        ranked: bool = True,
    ) -> None:
        """Show an agent's values.

        `marks` gives some moves a style. Unless they are ranked, the moves keep a fixed order.
        """
        order = [move for move, _ in analysis.ranked] if ranked else []
        good = [] if analysis.best is None else [analysis.best, *analysis.ties]
        chances = Chances.in_table(analysis)
        styles = {**dict.fromkeys(good, HIGHLIGHT), **(marks or {})}
        self._show_bars(order, _valued(analysis, chances), styles, below)
        if chances is not None:
            self.entitle(wording.title(chances))

    def show_advice(
        self,
        advice: Advice,
        *below: Line,
        marks: Mapping[Direction, str] | None = None,
        details: bool = False,
    ) -> None:
        """What a player is shown: each move's chance, or else its grade. Details add values."""
        chances, details = advice.chances, details or shell_of(self).settings.details
        rows = _valued(advice.analysis, chances, details) if chances or details else _graded(advice)
        good = [move for move in (advice.move, *advice.ties) if move is not None]
        self._show_bars(
            advice.ranked, rows, {**dict.fromkeys(good, HIGHLIGHT), **(marks or {})}, below
        )
        if chances is not None:
            self.entitle(wording.title(chances))
        if details and advice.analysis.source:
            self.credit(advice.analysis)
        else:
            self.caption(wording.basis(chances) if chances else "exact" if advice.is_exact else "")

    def _show_bars(
        self,
        first: Sequence[Direction],
        rows: Mapping[Direction, _Row],
        styles: Mapping[Direction, str],
        below: Sequence[Line],
    ) -> None:
        order, lines = [*first, *(move for move in Direction if move not in first)], list[Line]()
        widths = [
            max(map(len, column))
            for column in zip(*(row.cells for row in rows.values()), strict=True)
        ]
        for move in order:
            label, style = f"{move_name(move):<7}", styles.get(move, MUTED)
            if (row := rows.get(move)) is None:
                lines.append(Content.styled(f"{label} blocked", f"dim {MUTED}"))
                continue
            cells = zip(row.cells, widths, ("", "", "bold $error"), strict=True)
            text = Content(" ").join(Content.styled(c.rjust(w), s) for c, w, s in cells if w)
            lines.append(Bar(Content.styled(label, style), row.share, text, style))
        self.show(*lines, *below)
        self._order = order

    def credit(self, analysis: Analysis) -> None:
        """Say in the border who answered, and from how deep a search."""
        how = "exact" if analysis.exact else f"depth {analysis.depth}"
        self.caption(f"{analysis.source}, {how}")

    def on_click(self, event: events.Click) -> None:
        if 0 <= (row := event.y - self.gutter.top - self._first_bar) < len(self._order):
            self.post_message(BoardView.Swiped(self._order[row]))


def _valued(
    analysis: Analysis, chances: Chances | None, details: bool = True
) -> dict[Direction, _Row]:
    """For each legal move, its chance or else its value; and with details, both where they fit."""
    top = max((move.visits or move.value for move in analysis.moves.values()), default=0)

    def row(direction: Direction) -> _Row:
        move, worth = analysis.moves[direction], formats.worth(analysis, direction)
        if move.visits is not None:
            return _Row(
                move.visits / max(top, 1),
                ("", f"{formats.compact(move.visits)} visits", _risk(move)),
            )
        if chances is None or direction not in chances.moves:
            share = 0.0 if top <= 0 or chances else min(1.0, max(0.0, move.value / top))
            is_bare = chances is not None and not (details or move.unvalued)
            return _Row(share, ("", "–" if is_bare else worth, _risk(move)))
        has_both = details and analysis.target is None and (chances.exact or chances.is_personal)
        chance = wording.chance(chances, direction, brief=has_both)
        return _Row(
            chances.moves[direction],
            ((f"{move.value:,.0f}" if has_both else ""), chance, _risk(move)),
        )

    return {move: row(move) for move in analysis.moves}


def _graded(advice: Advice) -> dict[Direction, _Row]:
    """For each legal move, its grade. The bar is shorter for each step down the grades."""
    steps = list(Grade)

    def row(move: Direction) -> _Row:
        grade, risk = advice.grade(move), _risk(advice.analysis.moves[move])
        if move not in advice.figures:
            return _Row(0, ("", "–", risk))
        return _Row(1 - steps.index(grade) / len(steps), ("", grade.value, risk))

    return {move: row(move) for move in advice.analysis.moves}


def _risk(move: MoveAnalysis) -> str:
    return f"{formats.percent(move.risk)} risk" if move.risk else ""

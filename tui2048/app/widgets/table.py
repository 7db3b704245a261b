"""The layout that most screens share: the board, a status under it, and panels beside it."""

from textual import events
from textual.app import ComposeResult
from textual.containers import Center, Horizontal, Vertical
from textual.content import Content
from textual.geometry import Region
from textual.widget import Widget
from textual.widgets import Static

from tui2048.engine.board import Direction
from tui2048.engine.rules import Variant
from tui2048.teaching import wording

from ..board.geometry import fit_layout, layouts
from ..board.view import BoardView
from .panel import Part, sentence

_STATUS_ROWS, _LEAST_STATUS = 3, 38
_LEAST_PANELS, _MOST_PANELS = 33, 52
#: The board's room at 80×24. The panels give way before the board shrinks below what fits it.
_USUAL_ROOM = 47, 19
#: With fewer rows than this, a panel of the class `spare` is left out.
_ALL_PANELS_ROWS = 22


class GameTable(Horizontal):
    def __init__(self, *panels: Widget, variant: Variant | None = None) -> None:
        super().__init__()
        self.board_view = BoardView(variant)
        self._status = Static(id="status")
        self._column = Vertical(Center(self.board_view), self._status, id="board-column")
        self._panels = Vertical(*panels, id="panels")
        least = layouts(self.board_view.board.variant.size)[-1]
        advice = f"Make the terminal at least {least.width} × {least.height + _STATUS_ROWS + 2}"
        self._too_small = Static(f"{advice} to see the board.", id="too-small")
        self._said = self._brief = Content()

    def compose(self) -> ComposeResult:
        yield from (self._column, self._panels, self._too_small)

    def on_resize(self, event: events.Resize) -> None:
        width, height = event.size.width, event.size.height - _STATUS_ROWS
        size = self.board_view.board.variant.size
        beside, usual = (
            fit_layout(width - _LEAST_PANELS, height, size),
            fit_layout(*_USUAL_ROOM, size),
        )
        rank = [*layouts(size), None].index
        has_panels = rank(beside) <= rank(usual)
        layout = beside if has_panels else fit_layout(width, height, size)
        self._panels.display, self._column.display = has_panels, layout is not None
        self._too_small.display = layout is None
        if layout is not None:
            self.board_view.lay_out(layout)
            rows = min(event.size.height, max(layout.height + _STATUS_ROWS, _ALL_PANELS_ROWS))
            columns = max(layout.width, min(_LEAST_STATUS, width - has_panels * _LEAST_PANELS))
            self._column.styles.width = columns
            self._column.styles.height = self._panels.styles.height = rows
            self._panels.styles.width = min(width - columns - 2, _MOST_PANELS)
            self.set_class(rows < _ALL_PANELS_ROWS, "short")
            self.set_class(rows > _ALL_PANELS_ROWS + 6, "tall")
        self._show_status()

    def say(self, *parts: Part) -> None:
        """Put a line under the board."""
        self._said = sentence(*parts)
        self._show_status()

    def refuse(self, move: Direction) -> None:
        """Show that a move is blocked, and say so."""
        self.board_view.bump(move)
        self.say(wording.blocked(move))

    @property
    def beside_board(self) -> Region | None:
        """Where the panels are, if they have room."""
        return self._panels.region if self._panels.display else None

    def brief(self, *parts: Part) -> None:
        """The gist of the panels, to stand under the board while they have no room."""
        self._brief = sentence(*parts)
        self._show_status()

    def _show_status(self) -> None:
        is_long = self._said.cell_length > 1.7 * max(self._column.size.width, _LEAST_STATUS)
        top = [] if is_long else [Content() if self._panels.display else self._brief]
        self._status.update(Content("\n").join([*top, self._said]), layout=False)

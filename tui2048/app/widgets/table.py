"""The layout that most screens share: the board, a status under it, and panels beside it."""

from collections.abc import Sequence
from dataclasses import dataclass

from textual.app import ComposeResult
from textual.containers import Center, Horizontal, Vertical
from textual.content import Content
from textual.geometry import Region
from textual.widget import Widget
from textual.widgets import Static

from tui2048.engine.board import Board, Direction
from tui2048.engine.rules.variant import Variant
from tui2048.teaching import wording
from tui2048.teaching.reasons.reason import Reason

from ..board.geometry import fit_layout, layouts
from ..board.view import BoardView
from .moves import move_name
from .panel import Part, key, sentence

_STATUS_ROWS, _LEAST_STATUS = 3, 38
_LEAST_PANELS, _MOST_PANELS = 33, 64
#: The columns and rows that the board has at 80×24. In a smaller terminal the panels are hidden
#: before the board gets less.
_USUAL_ROOM = 47, 19
#: With fewer rows than this, a panel of the class `spare` is left out.
_ALL_PANELS_ROWS = 22
#: A panel of the class `extra` is shown only with this many rows, and a board whose sides are no
#: longer than this.
_EXTRAS_ROWS, _EXTRAS_SIDE = 43, 4
_BANNER_COLUMNS = 46
#: The panel of progress is shown from this many rows up.
_AMPLE_ROWS = 28
#: Panels that are spread take the board's place, unless the terminal has this many columns and
#: rows.
_SPREAD_COLUMNS, _SPREAD_ROWS = 120, 34


@dataclass
class _Contrast:
    """Two moves on a board, whose results a person can flip between."""

    board: Board
    advised: Direction
    other: Direction | None
    cells: Sequence[int]
    #: The line under the board before any flip.
    said: Content
    #: The move whose result is on show, if either is.
    shown: Direction | None = None

    @property
    def shown_board(self) -> Board:
        return self.board if self.shown is None else self.board.slide(self.shown)[0]


class GameTable(Horizontal):
    """A board with a status line under it, and panels beside it where there is room."""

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
        self._contrast: _Contrast | None = None
        self._is_spread = False

    def compose(self) -> ComposeResult:
        yield from (self._column, self._panels, self._too_small)

    def spread(self, is_spread: bool) -> None:
        """Give the panels all the rows, and in a small terminal the board's columns too."""
        if is_spread != self._is_spread:
            self._is_spread = is_spread
            if self.is_mounted:
                self.on_resize()

    def on_resize(self) -> None:
        is_small = self.size.width < _SPREAD_COLUMNS or self.size.height < _SPREAD_ROWS
        is_alone = self._is_spread and is_small
        self.set_class(is_alone, "boardless")
        if is_alone:
            self._panels.display = self._column.display = True
            self._too_small.display = False
            self._panels.styles.width = self._column.styles.width = "100%"
            self._panels.styles.height, self._column.styles.height = "1fr", 1
        else:
            self._lay_out_board()
        self._show_status()

    def _lay_out_board(self) -> None:
        width, height = self.size.width, self.size.height - _STATUS_ROWS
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
            rows = min(self.size.height, max(layout.height + _STATUS_ROWS, _ALL_PANELS_ROWS))
            columns = max(layout.width, min(_LEAST_STATUS, width - has_panels * _LEAST_PANELS))
            self._column.styles.width = columns
            rows = self.size.height if self._is_spread else rows
            self._column.styles.height = self._panels.styles.height = rows
            self._panels.styles.width = min(width - columns - 2, _MOST_PANELS)
            self.set_class(rows < _ALL_PANELS_ROWS, "short")
            self.set_class(rows >= _AMPLE_ROWS, "ample")
            self.set_class(rows > _ALL_PANELS_ROWS + 6, "tall")
            self.set_class(rows >= _EXTRAS_ROWS and max(size) <= _EXTRAS_SIDE, "roomy")

    def say(self, *parts: Part) -> None:
        """Put a line under the board."""
        self._said = sentence(*parts)
        self._show_status()

    def point_out(
        self, board: Board, advised: Direction, other: Direction | None, reason: Reason | None
    ) -> None:
        """Show a move on the board with the cells of its reason, and make `flip` ready."""
        cells = reason.cells if reason else ()
        self._contrast = _Contrast(board, advised, other, cells, self._said)
        if self.board_view.board == board:
            self.board_view.arrow, self.board_view.marked = advised, cells
        else:
            self._contrast.shown = advised

    def flip(self) -> None:
        """Show in turn the board after the advice, after the other move, and as it stands."""
        if (contrast := self._contrast) is None or contrast.shown_board != self.board_view.board:
            self.say("There are no two moves to compare here.")
            return
        order = [None, contrast.advised, *([] if contrast.other is None else [contrast.other])]
        contrast.shown = move = order[(order.index(contrast.shown) + 1) % len(order)]
        self.board_view.show(contrast.shown_board)
        if move is None:
            self.board_view.arrow, self.board_view.marked = contrast.advised, tuple(contrast.cells)
            self.say(contrast.said)
            return
        self.board_view.marked = tuple(
            end for at, end in contrast.board.paths(move) if at in contrast.cells
        )
        which = ", the advice" if move == contrast.advised else ""
        self.say("After ", key(move_name(move)), f"{which}. ", key("f"), " flips on.")

    def refuse(self, move: Direction) -> None:
        """Show that a move is blocked, and say so."""
        self.board_view.bump(move)
        self.say(wording.blocked(move))

    @property
    def has_panels(self) -> bool:
        return self._panels.display

    def under_board(self) -> Region | None:
        """The rows of the status, as a place for a banner; None if they are too narrow for one."""
        status = self._status.region
        if self.size.width < _BANNER_COLUMNS or not status.area:
            return None
        width = max(status.width, _BANNER_COLUMNS)
        return Region(max(0, status.x - (width - status.width) // 2), status.y, width, _STATUS_ROWS)

    def brief(self, *parts: Part) -> None:
        """The gist of the panels, to stand under the board while they have no room."""
        self._brief = sentence(*parts)
        self._show_status()

    def _show_status(self) -> None:
        is_long = self._said.cell_length > 1.7 * max(self._column.size.width, _LEAST_STATUS)
        top = [Content() if self._panels.display else self._brief]
        if is_long or self.has_class("boardless"):
            top = []
        self._status.update(Content("\n").join([*top, self._said]), layout=False)

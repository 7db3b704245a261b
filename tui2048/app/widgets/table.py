"""The layout that most screens share: the board, a status under it, and panels beside it."""

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Static

from ..board.geometry import SIZES, Tile, fit
from ..board.view import BoardView
from .panel import Part, sentence

_STATUS_ROWS = 3
_LEAST_PANELS, _MOST_PANELS = 33, 52
#: The panels give way before the board shrinks below this.
_USUAL = Tile(9, 3)
#: With fewer rows than this, a panel of the class `spare` is left out.
_ALL_PANELS_ROWS = 22
_TOO_SMALL = (
    f"Make the terminal at least {SIZES[-1].board_width} × "
    f"{SIZES[-1].board_height + _STATUS_ROWS + 2} to see the board."
)


class GameTable(Horizontal):
    def __init__(self, *panels: Widget) -> None:
        super().__init__()
        self.board_view = BoardView()
        self._status = Static(id="status")
        self._column = Vertical(self.board_view, self._status, id="board-column")
        self._panels = Vertical(*panels, id="panels")
        self._too_small = Static(_TOO_SMALL, id="too-small")
        self._said = self._brief = Content()

    def compose(self) -> ComposeResult:
        yield from (self._column, self._panels, self._too_small)

    def on_resize(self, event: events.Resize) -> None:
        width, height = event.size.width, event.size.height - _STATUS_ROWS
        beside = fit(width - _LEAST_PANELS, height)
        has_panels = beside is not None and beside >= _USUAL
        tile = beside if has_panels else fit(width, height)
        self._panels.display, self._column.display = has_panels, tile is not None
        self._too_small.display = tile is None
        if tile is not None:
            self.board_view.tile = tile
            rows = min(event.size.height, max(tile.board_height + _STATUS_ROWS, _ALL_PANELS_ROWS))
            self._column.styles.width = tile.board_width
            self._column.styles.height = self._panels.styles.height = rows
            self._panels.styles.width = min(width - tile.board_width - 2, _MOST_PANELS)
            self.set_class(rows < _ALL_PANELS_ROWS, "short")
            self.set_class(rows > _ALL_PANELS_ROWS + 6, "tall")
        self._show_status()

    def say(self, *parts: Part) -> None:
        """Put a line under the board."""
        self._said = sentence(*parts)
        self._show_status()

    def brief(self, *parts: Part) -> None:
        """The gist of the panels, to stand under the board while they have no room."""
        self._brief = sentence(*parts)
        self._show_status()

    def _show_status(self) -> None:
        top = Content() if self._panels.display else self._brief
        self._status.update(Content("\n").join([top, self._said]), layout=False)

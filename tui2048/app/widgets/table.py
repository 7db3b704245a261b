"""The layout that playing and watching share: a heading, the board, and panels beside it."""

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Static

from tui2048.engine.rules import Variant

from .board import BoardView, extent, fit

_PANELS_WIDTH = 32
#: The heading above the board and the status below it.
_LINES_AROUND_BOARD = 4


class GameTable(Horizontal):
    def __init__(self, variant: Variant, subtitle: str, *panels: Widget) -> None:
        super().__init__()
        self.board_view = BoardView()
        self._heading = Content.assemble(
            (f" {variant} ", "bold $background on $primary"), f"  {subtitle}"
        )
        self._status = Static(id="status", markup=False)
        self._panels = Vertical(*panels, id="panels")

    def compose(self) -> ComposeResult:
        with Vertical(id="board-column"):
            yield Static(self._heading, id="heading")
            yield self.board_view
            yield self._status
        yield self._panels

    def on_resize(self, event: events.Resize) -> None:
        """The panels give way when even the smallest board has no room beside them."""
        width, height = event.size
        beside = width - _PANELS_WIDTH
        self._panels.display = extent(fit(0, 0))[0] <= beside
        tile = fit(beside if self._panels.display else width, height - _LINES_AROUND_BOARD)
        self.board_view.tile = tile
        self.query_one("#board-column").styles.width = extent(tile)[0]

    def set_status(self, text: str, mood: str = "") -> None:
        """Put a line under the board. The mood is "won", "lost" or none."""
        self._status.update(text, layout=False)
        self._status.set_classes(mood)

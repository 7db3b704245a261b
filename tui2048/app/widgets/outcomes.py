"""Four small boards: what each move makes of a position."""

from rich.text import Text
from textual.content import Content

from tui2048.engine.board import Board, Direction

from ..board.geometry import Layout, Tile
from ..board.view import picture_for
from .moves import move_name
from .panel import HIGHLIGHT, MUTED, Panel

_PAIRS = (Direction.UP, Direction.DOWN), (Direction.LEFT, Direction.RIGHT)
_GAP = 4


class OutcomesPanel(Panel):
    """The board after each move. It is shown only on a tall screen."""

    def __init__(self) -> None:
        super().__init__("After each move", id="outcomes")
        self.add_class("extra")
        self._board: Board | None = None
        self._advised: Direction | None = None

    def show_board(self, board: Board | None, advised: Direction | None = None) -> None:
        self._board, self._advised = board, advised
        self.refresh()

    def render(self) -> Content:
        if (board := self._board) is None or (layout := self._fitting(board)) is None:
            return Content()
        margin = " " * ((self.content_size.width - _GAP) // 2 - layout.width)
        lines = []
        for pair in _PAIRS:
            left, right = (self._outcome(board, move, layout) for move in pair)
            lines += [margin + a + " " * _GAP + b for a, b in zip(left, right, strict=True)]
        return Content("\n").join(lines)

    def _fitting(self, board: Board) -> Layout | None:
        width, height = self.content_size
        layouts = (Layout(Tile(tile_width, 1), board.variant.size, 1) for tile_width in (5, 4, 3))
        fitting = (e for e in layouts if 2 * e.width + _GAP <= width and 2 * e.height + 2 <= height)
        return next(fitting, None)

    def _outcome(self, board: Board, move: Direction, layout: Layout) -> list[Content]:
        after, reward = board.slide(move)
        title = move_name(move) + (
            " is blocked" if after is board else (f"  +{reward:,}" if reward else "")
        )
        heading = Content.styled(
            title.ljust(layout.width), HIGHLIGHT if move == self._advised else MUTED
        )
        shown = Board(variant=board.variant) if after is board else after
        strips = picture_for(self.app, shown, layout).draw()
        rows = (
            Text.assemble(*((part.text, part.style or "") for part in strip)) for strip in strips
        )
        return [heading, *map(Content.from_rich_text, rows)]

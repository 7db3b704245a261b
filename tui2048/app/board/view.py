"""The board widget. Its `board` is always the true one; motion only changes how it is drawn."""

from dataclasses import dataclass, replace
from time import monotonic
from typing import Any

from rich.color import ColorSystem
from rich.console import COLOR_SYSTEMS
from textual import events
from textual.app import App
from textual.geometry import Offset, Region
from textual.message import Message
from textual.reactive import reactive
from textual.strip import Strip
from textual.widget import Widget

from tui2048.display.lookalikes import terminal_encoding
from tui2048.engine.board import Board, Direction
from tui2048.engine.rules.variant import Variant

from ..shell import shell_of
from . import motion
from .canvas import Picture
from .geometry import Layout, Tile, layouts
from .motion import Motion

_FRAME_SECONDS = 1 / 60
_CUE_SECONDS = 0.2
#: A drag counts from this many columns, or half as many rows.
_DRAG = 3


class BoardView(Widget):
    ALLOW_SELECT = False

    #: The cell that is framed for editing.
    cursor = reactive[int | None](None)
    locked = reactive[tuple[int, ...]](())
    #: The move that is pointed out, until another board is shown.
    arrow = reactive[Direction | None](None)
    #: The cells that a reason speaks of, until another board is shown.
    marked = reactive[tuple[int, ...]](())

    @dataclass
    class Swiped(Message):
        direction: Direction

    @dataclass
    class Clicked(Message):
        cell: int
        #: 1 for the left button.
        button: int

    def __init__(self, variant: Variant | None = None) -> None:
        super().__init__()
        self.board = Board(variant=variant or shell_of(self).variant)
        self.arrangement = layouts(self.board.variant.size)[-1]
        self.motion: Motion | None = None
        self.blocked: Direction | None = None
        self._since = self._progress = 0.0
        self._pressed: Offset | None = None
        self._strips: list[Strip] = []
        self._drawn: Picture | None = None

    def on_mount(self) -> None:
        self._frames = self.set_interval(_FRAME_SECONDS, self._next_frame, pause=True)
        self.lay_out(self.arrangement)

    @property
    def tile(self) -> Tile:
        return self.arrangement.tile

    @tile.setter
    def tile(self, tile: Tile) -> None:
        self.lay_out(Layout(tile, self.board.variant.size))

    def lay_out(self, layout: Layout | None) -> None:
        """Use a layout; or with None, the smallest."""
        self.arrangement = layout = layout or layouts(self.board.variant.size)[-1]
        self.styles.width, self.styles.height = layout.width, layout.height
        self.refresh()

    def show(self, board: Board, after: tuple[Board, Direction] | None = None) -> None:
        """Show a board, as the result of a move if one is given. Any earlier motion is dropped."""
        self.board, self.motion, self.blocked, self.arrow = board, None, None, None
        self.marked = ()
        if after is not None and self.is_mounted and shell_of(self).animates:
            self.motion = Motion(*after, board)
            self._start()
        self.refresh()

    def bump(self, direction: Direction) -> None:
        """Flash the wall that a blocked move ran into."""
        self.motion, self.blocked = None, direction
        self._start()
        self.refresh()

    def _start(self) -> None:
        # The motion starts one frame in, so that the first frame already shows movement.
        self._since, self._progress = monotonic() - _FRAME_SECONDS, _FRAME_SECONDS / motion.SECONDS
        self._frames.resume()

    def _next_frame(self) -> None:
        seconds = monotonic() - self._since
        self._progress = seconds / motion.SECONDS
        if seconds >= (_CUE_SECONDS if self.motion is None else motion.SECONDS):
            self.motion = self.blocked = None
            self._frames.pause()
        self.refresh()

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._pressed = event.offset
        self.capture_mouse()

    def on_mouse_up(self, event: events.MouseUp) -> None:
        self.release_mouse()
        pressed, self._pressed = self._pressed, None
        if pressed is None:
            return
        across, down = event.x - pressed.x, 2 * (event.y - pressed.y)
        if max(abs(across), abs(down)) < _DRAG:
            self.post_message(self.Clicked(self.arrangement.cell_at(*pressed), event.button))
        elif abs(across) > abs(down):
            self.post_message(self.Swiped(Direction.RIGHT if across > 0 else Direction.LEFT))
        else:
            self.post_message(self.Swiped(Direction.DOWN if down > 0 else Direction.UP))

    def render_lines(self, crop: Region) -> list[Strip]:
        """Draw the board. It has no border or padding, so this skips Textual's slow pass that would
        add them.
        """
        if (picture := self._picture()) != self._drawn:
            self._strips, self._drawn = picture.draw(), picture
        lines = [self.render_line(y).crop(crop.x, crop.right) for y in crop.line_range]
        background = self.background_colors[1]
        for line_filter in self.get_line_filters():
            lines = [line.apply_filter(line_filter, background) for line in lines]
        return lines

    def render_line(self, y: int) -> Strip:
        return self._strips[y] if y < len(self._strips) else Strip.blank(self.size.width)

    def _picture(self) -> Picture:
        moving = self.motion and self.motion.sprites(self.arrangement, self._progress)
        still = picture_for(self.app, self.board, self.arrangement)
        return replace(
            still,
            sprites=moving or still.sprites,
            cursor=self.cursor,
            blocked=self.blocked,
            locked=self.locked,
            arrow=self.arrow,
            marked=self.marked,
        )


def picture_for(app: App[Any], board: Board, layout: Layout) -> Picture:
    """A board at rest, in the colours and characters that an app's terminal has."""
    system = COLOR_SYSTEMS.get(app.console.color_system or "", ColorSystem.TRUECOLOR)
    looks = app.theme, None if app.no_color else system
    sprites, encoding = motion.at_rest(board, layout), terminal_encoding()
    return Picture(board.variant, layout, sprites, None, None, *looks, encoding=encoding)

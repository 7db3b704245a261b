"""A titled box beside the board."""

from collections.abc import Sequence
from typing import NamedTuple

from textual.content import Content
from textual.widget import Widget

from tui2048.display.formats import printable

from .. import keymap

MUTED = "$muted"
HIGHLIGHT = "bold $primary"

Part = str | Content | tuple[str, str]


class Figure(NamedTuple):
    """A line with a label on the left and a value on the right."""

    label: str
    value: str
    style: str = ""

    def fitted(self, width: int) -> Content:
        gap = " " * max(1, width - len(self.label) - len(self.value))
        line = Content.assemble((self.label, MUTED), gap, (printable(self.value), self.style))
        return line.truncate(width, ellipsis=True)


class Bar(NamedTuple):
    """A line with a bar between a label and a value. Both are padded by the caller."""

    label: Content
    share: float
    value: Content
    style: str = "$primary"

    def fitted(self, width: int) -> Content:
        room = max(0, width - self.label.cell_length - self.value.cell_length - 2)
        halves = round(2 * room * self.share)
        bar = "━" * (halves // 2) + ("╸" if halves % 2 else "")
        rest = ("─" * (room - len(bar)), "$panel")
        return Content.assemble(self.label, " ", (bar, self.style), rest, " ", self.value)


Line = Content | Figure | Bar


def sentence(*parts: Part) -> Content:
    """A line of muted text, in which the parts that have a style stand out."""
    return Content.assemble(*((printable(p), MUTED) if isinstance(p, str) else p for p in parts))


def key(name: str) -> tuple[str, str]:
    """A key or a figure that stands out. A letter is shown as this person has it bound."""
    return printable(keymap.label(name)), HIGHLIGHT


class Panel(Widget):
    def __init__(self, title: str, *, id: str) -> None:
        super().__init__(id=id)
        self.border_title = title
        self._lines: Sequence[Line] = ()

    def show(self, *lines: Line) -> None:
        self._lines = lines
        self.refresh()

    def say(self, *parts: Part) -> None:
        self.show(sentence(*parts))

    def retitle(self, text: str) -> None:
        if (safe := Content(printable(text))).markup != self.border_title:
            self.border_title = safe

    def caption(self, text: str) -> None:
        """Put some text in the bottom border."""
        if (safe := Content(printable(text))).markup != self.border_subtitle:
            self.border_subtitle = safe

    def render(self) -> Content:
        width = self.content_size.width
        lines = (line if isinstance(line, Content) else line.fitted(width) for line in self._lines)
        return Content("\n").join(lines)

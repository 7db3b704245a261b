"""A chart of columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from textual import events
from textual.content import Content
from textual.message import Message

from tui2048.services import formats

from .panel import MUTED, Panel, Part

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_AXIS = 6
#: A few values are not stretched over the whole width.
_WIDEST_COLUMN = 4


class Chart(Panel):
    """Where values outnumber the columns, each column shows the lowest of its own."""

    ALLOW_SELECT = False

    @dataclass
    class Picked(Message):
        place: int

    def __init__(self, title: str) -> None:
        super().__init__(title, id="chart")
        self._values: Sequence[float] = ()
        self._marks: Mapping[int, str] = {}
        self._top = 1.0
        self._axis: Sequence[str] = ()
        self.cursor: int | None = None

    def plot(
        self,
        values: Sequence[float],
        marks: Mapping[int, str] | None = None,
        top: float = 0,
        axis: Sequence[str] = (),
    ) -> None:
        """`marks` gives some places a style, and a mark under their column. Later ones win.

        `axis` has the labels for the start, the middle and the end.
        """
        self._values, self._marks, self._axis = values, marks or {}, axis
        self._top = top or max([*values, 1e-9])
        self.refresh()

    def point_at(self, place: int) -> None:
        self.cursor = place
        self.refresh()

    def on_click(self, event: events.Click) -> None:
        if 0 <= (column := event.x - self.gutter.left - _AXIS) < len(spans := self._spans()):
            marked = [place for place in self._marks if place in spans[column]]
            self.post_message(self.Picked(marked[-1] if marked else spans[column].start))

    def _spans(self) -> list[range]:
        """The places in each column."""
        count = len(self._values)
        columns = min(self.content_size.width - _AXIS, count * _WIDEST_COLUMN)
        starts = [column * count // columns for column in range(columns)]
        ends = [*starts[1:], count]
        return [range(start, max(end, start + 1)) for start, end in zip(starts, ends, strict=False)]

    def render(self) -> Content:
        if not self._values:
            return super().render()
        spans, has_marks = self._spans(), self.cursor is not None
        rows = max(1, self.content_size.height - has_marks - bool(self._axis))
        lows = [min(self._values[span.start : span.stop]) for span in spans]
        heights = [max(1, round(8 * rows * low / self._top)) for low in lows]
        usual = "$muted 45%" if has_marks else "$primary 70%"
        styles = ["$primary" if self.cursor in span else usual for span in spans]
        lines = []
        for row in reversed(range(rows)):
            label = {0: "0", rows - 1: formats.compact(self._top)}.get(row, "")
            blocks = (_EIGHTHS[min(8, max(0, height - 8 * row))] for height in heights)
            columns = zip(blocks, styles, strict=True)
            lines.append(Content.assemble((f"{label:>{_AXIS - 1}} ", MUTED), *columns))
        if has_marks:
            lines.append(Content.assemble(" " * _AXIS, *map(self._mark, spans)))
        if self._axis:
            lines.append(Content.styled(" " * _AXIS + self._labels(len(spans)), MUTED))
        return Content("\n").join(lines)

    def _labels(self, width: int) -> str:
        first, middle, last = self._axis
        room = width - len(first) - len(last)
        return first + (middle if room > len(middle) + 4 else " ").center(room) + last

    def _mark(self, span: range) -> Part:
        styles = [style for place, style in self._marks.items() if place in span]
        if self.cursor in span:
            return "▲", styles[-1] if styles else "$primary"
        return ("•", styles[-1]) if styles else " "

"""A line graph with axes, and a panel that shows one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil, floor, log10

from textual import events
from textual.content import Content
from textual.message import Message

from tui2048.services import formats, graphs

from .panel import MUTED, Panel, Part

#: The labels of the axis get a line only if that leaves so many rows for the graph.
_LEAST_ROWS = 3


@dataclass(frozen=True)
class Graph:
    """Some values, and how they are drawn."""

    values: Sequence[float] = ()
    top: float = 1.0
    #: The labels for the start, the middle and the end.
    axis: Sequence[str] = ()
    #: A style for each place that has a mark on the axis. Later ones win.
    marks: Mapping[int, str] = field(default_factory=dict)
    #: The places that the axis has room for, where more values are to come.
    length: int = 0

    @property
    def margin(self) -> int:
        """The columns on the left, which the scale takes."""
        return max(len(formats.compact(value)) for value in (self.top, self.top / 2)) + 1

    def column_of(self, place: int, width: int) -> int:
        """Where a place is drawn, counting from the scale."""
        return graphs.column_of(place, self.length or len(self.values), width - self.margin)

    def lines(self, width: int, height: int, cursor: int | None = None) -> list[Content]:
        columns, has_labels = width - self.margin, bool(self.axis) and height > _LEAST_ROWS + 1
        if columns < 1 or (rows := height - 1 - has_labels) < 1:
            return []
        # With an odd number of rows, one of them is the middle of the scale.
        lines = [Content()] * (rows > 5 and rows % 2 == 0)
        rows -= len(lines)
        filled = self.column_of(len(self.values) - 1, width) + 1
        at = None if cursor is None else self.column_of(cursor, width)
        drawn = graphs.line(self.values, filled, rows, self.top)
        lines += [
            Content.assemble(self._scale(value), *_with_cursor(row.ljust(columns), at))
            for value, row in zip(graphs.scale(rows, self.top), drawn, strict=True)
        ]
        marks = {self.column_of(place, width): ("•", style) for place, style in self.marks.items()}
        if at is not None:
            marks[at] = "▲", marks[at][1] if at in marks else "$foreground"
        foot = (marks.get(column, ("─", MUTED)) for column in range(columns))
        lines.append(Content.assemble(("└".rjust(self.margin), MUTED), *foot).simplify())
        if has_labels:
            labels = graphs.spread(self.axis, columns)[:columns]
            lines.append(Content.styled(" " * self.margin + labels, MUTED))
        return lines

    def _scale(self, value: float | None) -> Part:
        label = "│" if value is None else f"{formats.compact(value)}┤"
        return label.rjust(self.margin), MUTED


def _with_cursor(row: str, at: int | None) -> list[Part]:
    if at is not None and row[at : at + 1] == " ":
        row = f"{row[:at]}│{row[at + 1 :]}"
    # Each run of dots has a style to itself, so that a font with wider ones shifts no other run.
    runs = re.findall(r" +|│|[^ │]+", row)
    return [run if run.isspace() else (run, "$panel" if run == "│" else "$primary") for run in runs]


def _round_up(value: float) -> float:
    """The next number whose half is a round one too."""
    unit: float = 10 ** floor(log10(value))
    return unit * next(each for each in (1, 2, 3, 4, 6, 8, 10) if each >= ceil(value / unit))


class Chart(Panel):
    """A panel with a graph. A click picks the nearest place, or a marked one in that column."""

    ALLOW_SELECT = False

    @dataclass
    class Picked(Message):
        place: int

    def __init__(self, title: str) -> None:
        super().__init__(title, id="chart")
        self.graph = Graph()
        self.cursor: int | None = None

    def plot(
        self,
        values: Sequence[float],
        marks: Mapping[int, str] | None = None,
        top: float = 0,
        axis: Sequence[str] = (),
        length: int = 0,
    ) -> None:
        """Show a `Graph`. With no `top`, its scale fits the values."""
        self.graph = Graph(values, top or _round_up(max([*values, 1])), axis, marks or {}, length)
        self.refresh()

    def point_at(self, place: int) -> None:
        self.cursor = place
        self.refresh()

    def on_click(self, event: events.Click) -> None:
        graph, width = self.graph, self.content_size.width
        if graph.values and (column := event.x - self.gutter.left - graph.margin) >= 0:
            places = [*reversed(list(graph.marks)), *range(len(graph.values))]
            nearest = min(places, key=lambda place: abs(graph.column_of(place, width) - column))
            self.post_message(self.Picked(nearest))

    def render(self) -> Content:
        if not self.graph.values:
            return super().render()
        return Content("\n").join(self.graph.lines(*self.content_size, self.cursor))

"""A line graph with axes, and a panel that shows one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil, floor, log10
from typing import NamedTuple

from textual import events
from textual.content import Content
from textual.message import Message

from tui2048.display import formats, graphs

from .panel import MUTED, Panel, Part

#: The axis gets a line of labels only if that leaves this many rows for the graph.
_LEAST_ROWS = 3
_RULE = "┊"


class Stretch(NamedTuple):
    """The part of a graph that is played for one tile."""

    #: The place at which it starts. It lasts until the next one does.
    start: int
    tile: int
    is_made: bool


@dataclass(frozen=True)
class Graph:
    """Some values, and how they are drawn."""

    values: Sequence[float] = ()
    top: float = 1.0
    #: The labels for the start, the middle and the end.
    axis: Sequence[str] = ()
    #: For each value that has a mark on the axis, the mark's style. Of two in one column, the later
    #: is shown.
    marks: Mapping[int, str] = field(default_factory=dict)
    #: How many values the axis has room for, if more are to come.
    length: int = 0
    #: Each target's part is drawn as a line of its own, so that the step to the next target doesn't
    #: look like a fall.
    stretches: Sequence[Stretch] = ()

    @property
    def margin(self) -> int:
        """The columns on the left, which the scale takes."""
        return max(len(formats.compact(value)) for value in (self.top, self.top / 2)) + 1

    def column_of(self, place: int, width: int) -> int:
        """Where a place is drawn, counting from the scale."""
        return graphs.column_of(place, self.length or len(self.values), width - self.margin)

    def lines(self, width: int, height: int, cursor: int | None = None) -> list[Content]:
        columns, has_labels = width - self.margin, bool(self.axis) and height > _LEAST_ROWS + 1
        has_names = bool(self.stretches) and height > _LEAST_ROWS
        if columns < 1 or (rows := height - 1 - has_labels - has_names) < 1:
            return []
        # With an odd number of rows, one of them is the middle of the scale.
        lines = [Content()] if rows > 5 and rows % 2 == 0 else []
        rows -= len(lines)
        at = None if cursor is None else self.column_of(cursor, width)
        drawn = self._drawn(width, rows)
        if has_names:
            lines.append(self._names(width))
        lines += [
            Content.assemble(self._scale(value), *_with_cursor(row.ljust(columns), at))
            for value, row in zip(graphs.scale(rows, self.top), drawn, strict=True)
        ]
        marks = {self.column_of(place, width): ("•", style) for place, style in self.marks.items()}
        for stretch, (_, end) in zip(self.stretches, self._spans(), strict=False):
            if stretch.is_made:
                marks[self.column_of(end - 1, width)] = "✓", "bold $success"
        if at is not None:
            marks[at] = "▲", marks[at][1] if at in marks else "$foreground"
        foot = (marks.get(column, ("─", MUTED)) for column in range(columns))
        lines.append(Content.assemble(("└".rjust(self.margin), MUTED), *foot).simplify())
        if has_labels:
            labels = graphs.spread(self.axis, columns)[:columns]
            lines.append(Content.styled(" " * self.margin + labels, MUTED))
        return lines

    def _spans(self) -> list[tuple[int, int]]:
        """The first place of each stretch, and the one after its last."""
        starts = [0, *(stretch.start for stretch in self.stretches[1:])]
        return list(pairwise([*starts, len(self.values)]))

    def _drawn(self, width: int, rows: int) -> list[str]:
        """The rows of the line, with a rule before each later stretch."""
        drawn = [""] * rows
        for start, end in self._spans():
            if start:
                drawn = [row + _RULE for row in drawn]
            if (columns := self.column_of(end - 1, width) + 1 - len(drawn[0])) > 0:
                line = graphs.line(self.values[start:end], columns, rows, self.top)
                drawn = [row + more for row, more in zip(drawn, line, strict=True)]
        return [row[: width - self.margin] for row in drawn]

    def _names(self, width: int) -> Content:
        """The tile of each stretch. A short one's name may reach back over the one before."""
        names, limit = list[Content](), width - self.margin
        for stretch in reversed(self.stretches):
            name = f"{stretch.tile} ✓" if stretch.is_made else str(stretch.tile)
            column = min(self.column_of(stretch.start, width) + 1, limit - len(name))
            if column >= 0:
                style = "bold $success" if stretch.is_made else "bold $foreground"
                names.append(Content.styled(f" {name}".ljust(limit - column + 1), style))
                limit = column - 1
        return Content.assemble(" " * (self.margin + limit), *reversed(names)).truncate(width)

    def _scale(self, value: float | None) -> Part:
        label = "│" if value is None else f"{formats.compact(value)}┤"
        return label.rjust(self.margin), MUTED


def _with_cursor(row: str, at: int | None) -> list[Part]:
    if at is not None and row[at : at + 1] == " ":
        row = f"{row[:at]}│{row[at + 1 :]}"
    # Each run of dots is styled apart, so that a font with wide braille doesn't shift the rest of
    # the row.
    runs, styles = re.findall(f" +|│|{_RULE}|[^ │{_RULE}]+", row), {"│": "$panel", _RULE: MUTED}
    return [run if run.isspace() else (run, styles.get(run, "$primary")) for run in runs]


def _round_up(value: float) -> float:
    """A round number at or above a value, whose half is round too."""
    unit: float = 10 ** floor(log10(value))
    return unit * next(digit for digit in (1, 2, 3, 4, 6, 8, 10) if digit >= ceil(value / unit))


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
        stretches: Sequence[Stretch] = (),
    ) -> None:
        """Show a `Graph`. With no `top`, its scale fits the values."""
        top = top or _round_up(max([*values, 1]))
        self.graph = Graph(values, top, axis, marks or {}, length, stretches)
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

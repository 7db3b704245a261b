"""Line graphs in text. Each character is a braille pattern, which holds two dots by four."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from statistics import fmean

_BLANK = 0x2800
#: The bit of each dot in a character, by its row from the top and then its column.
_BITS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))


def line(values: Sequence[float], columns: int, rows: int, top: float) -> list[str]:
    """The rows of an unbroken line through some values, on a scale from 0 to `top`."""
    cells = [[0] * columns for _ in range(rows)]
    lowest = 4 * rows - 1
    shares = (min(1.0, max(0.0, value / top)) for value in _resampled(values, 2 * columns))
    depths = [round(lowest * (1 - share)) for share in shares]
    for x, depth in enumerate(depths):
        # A steep step is drawn half in this column of dots, and half in its neighbour.
        neighbours = depths[max(x - 1, 0) : x + 2]
        reach = [depth + int((other - depth) / 2) for other in neighbours]
        for y in range(min(reach), max(reach) + 1):
            cells[y // 4][x // 2] |= _BITS[y % 4][x % 2]
    return ["".join(chr(_BLANK + dots) if dots else " " for dots in row) for row in cells]


def framed(
    values: Sequence[float],
    columns: int,
    rows: int,
    top: float,
    label: Callable[[float], str],
    axis: Sequence[str],
) -> list[str]:
    """A `line` with its scale, each value written by `label`, above an axis with three labels."""
    drawn = [
        f"{'│' if value is None else f'{label(value)} ┤':>7}{row}".rstrip()
        for value, row in zip(scale(rows, top), line(values, columns, rows, top), strict=True)
    ]
    return [*drawn, f"      └{'─' * columns}", f"       {spread(axis, columns)}".rstrip()]


def filled(points: Mapping[int, float], most: int) -> list[float]:
    """About `most` evenly spaced values, interpolated between some known points."""
    places = sorted(points)
    values = []
    for at in range(places[0], places[-1], max(1, (places[-1] - places[0]) // most)):
        after = bisect_right(places, at)
        start, end = places[after - 1], places[after]
        values.append(points[start] + (points[end] - points[start]) * (at - start) / (end - start))
    return [*values, points[places[-1]]]


def column_of(place: int, count: int, columns: int) -> int:
    """The column in which `line` draws value number `place` of `count`."""
    return round(place * (2 * columns - 1) / max(count - 1, 1)) // 2


def scale(rows: int, top: float) -> list[float | None]:
    """The value to write beside each row of a line, if any: the top, the middle and 0."""
    marked = {rows // 2: top / 2} if rows >= 5 and rows % 2 else {}
    return [(marked | {rows - 1: 0.0, 0: top}).get(row) for row in range(rows)]


def counting(first: int, last: int) -> list[str]:
    """The labels of an axis that counts moves or games."""
    middle = f"{(first + last) // 2:,}" if last - first >= 10 else ""
    return [f"{first:,}", middle, f"{last:,}" if last > first else ""]


def spread(labels: Sequence[str], width: int) -> str:
    """The labels of an axis's start, middle and end, in one line."""
    first, middle, last = labels
    room = max(0, width - len(first) - len(last))
    return first + (middle if room > len(middle) + 4 else " ").center(room) + last


def _resampled(values: Sequence[float], count: int) -> list[float]:
    """Some values resampled to `count`, keeping both ends.

    They are averaged if there are too many, and else interpolated.
    """
    if len(values) < 2:
        return list(values)
    step = (len(values) - 1) / max(count - 1, 1)
    inner = []
    for at in (number * step for number in range(1, count - 1)):
        if step > 1:
            inner.append(fmean(values[round(at - step / 2) : round(at + step / 2) + 1]))
        else:
            before, after = values[int(at) : int(at) + 2]
            inner.append(before + (after - before) * (at % 1))
    return [values[0], *inner, values[-1]]

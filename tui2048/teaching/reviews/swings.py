"""Finding the large falls and rises in a run of chances."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

#: A fall or a rise is over once the chance has turned back by this much.
_TURN = 0.15
#: A stretch is extended only by moves over which the chance changes by more than this, on average.
_SLOPE = 0.0008


def swings(chances: Sequence[float]) -> Iterator[tuple[int, int]]:
    """The first and last place of each fall and each rise, without its flat ends."""
    for start, end in pairwise(_turning_points(chances)):
        yield _steepest(chances, start, end)


def _turning_points(chances: Sequence[float]) -> list[int]:
    """The places of the peaks and troughs in turn. Even a nearly flat run has one of each."""
    points, low, high, is_rising = list[int](), 0, 0, None
    for place, chance in enumerate(chances):
        low = place if chance < chances[low] else low
        high = place if chance > chances[high] else high
        if is_rising is not False and chance < chances[high] - _TURN:
            points, low, is_rising = [*points, high], place, False
        elif is_rising is not True and chance > chances[low] + _TURN:
            points, high, is_rising = [*points, low], place, True
    if is_rising is None:
        return [high, min(range(high, len(chances)), key=chances.__getitem__)]
    if not is_rising:
        return [*points, low]
    return [*points, high, min(range(high, len(chances)), key=chances.__getitem__)]


def _steepest(chances: Sequence[float], start: int, end: int) -> tuple[int, int]:
    """The part of a rise or a fall that changes the most, less `_SLOPE` for each step."""
    sign = 1 if chances[end] > chances[start] else -1
    tilted = {place: sign * chances[place] - _SLOPE * place for place in range(start, end + 1)}
    best, foot = (start, end), start
    for place, height in tilted.items():
        foot = place if height < tilted[foot] else foot
        if place > foot and height - tilted[foot] > tilted[best[1]] - tilted[best[0]]:
            best = foot, place
    return best

"""95% intervals: Student's for a mean, and Wilson's for a rate."""

import math
import statistics
from collections.abc import Sequence
from functools import cache

#: A normal variable lies this many standard deviations from its mean one time in twenty.
Z = 1.959964
#: From so many degrees of freedom on, a short series gives Student's t to four digits.
_MANY = 30


def t_interval(values: Sequence[float]) -> float | None:
    """Half the width of the interval of the values' mean; None for a single value."""
    if (count := len(values)) < 2:
        return None
    mean = statistics.fmean(values)
    variance = math.fsum((value - mean) ** 2 for value in values) / (count - 1)
    return _t_quantile(count - 1) * math.sqrt(variance / count)


def wilson_interval(share: float, games: int) -> tuple[float, float]:
    """The two ends of the interval of a share of some games. It has width even at 0 and at 1."""
    if not games:
        return 0.0, 1.0
    spread = Z * Z / games
    middle = share + spread / 2
    margin = math.sqrt(spread * share * (1 - share) + spread * spread / 4)
    low, high = (middle - margin) / (1 + spread), (middle + margin) / (1 + spread)
    return 0.0 if share == 0 else low, 1.0 if share == 1 else high


def in_words(share: float, games: int) -> str:
    """A rate with its interval, such as `100.0% (43.9 to 100.0)`."""
    low, high = wilson_interval(share, games)
    return f"{share:.1%} ({100 * low:.1f} to {100 * high:.1f})"


def _t_quantile(freedom: int) -> float:
    """The t that is exceeded, either way, one time in twenty."""
    if freedom < _MANY:
        return _integrated_t_quantile(freedom)
    return Z + (Z**3 + Z) / (4 * freedom) + (5 * Z**5 + 16 * Z**3 + 3 * Z) / (96 * freedom**2)


@cache
def _integrated_t_quantile(freedom: int) -> float:
    """With t = √freedom × tan(angle), the angle's density goes as cos(angle) ** (freedom - 1)."""
    steps = 20_000
    width = math.pi / 2 / steps
    shares = [math.cos((step + 0.5) * width) ** (freedom - 1) for step in range(steps)]
    left = 0.95 * math.fsum(shares)
    for step, share in enumerate(shares):
        if left <= share:
            return math.sqrt(freedom) * math.tan((step + left / share) * width)
        left -= share
    raise AssertionError("The shares add up to more than 95% of themselves.")

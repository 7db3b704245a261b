"""The interval of a mean of a few values, such as those of training seeds."""

import math
import statistics
from collections.abc import Sequence
from functools import cache


def t_interval(values: Sequence[float]) -> float | None:
    """Half the width of Student's 95% interval of their mean; None for a single value."""
    if (count := len(values)) < 2:
        return None
    return _t_quantile(count - 1) * statistics.stdev(values) / math.sqrt(count)


@cache
def _t_quantile(freedom: int) -> float:
    """The t that is exceeded, either way, one time in twenty.

    With t = √freedom × tan(angle), the angle's density goes as cos(angle) ** (freedom - 1).
    """
    steps = 20_000
    width = math.pi / 2 / steps
    shares = [math.cos((step + 0.5) * width) ** (freedom - 1) for step in range(steps)]
    left = 0.95 * math.fsum(shares)
    for step, share in enumerate(shares):
        if left <= share:
            return math.sqrt(freedom) * math.tan((step + left / share) * width)
        left -= share
    raise AssertionError("The shares add up to more than 95% of themselves.")

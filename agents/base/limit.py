"""What ends an agent's thinking: a limit, or a request to stop."""

from dataclasses import dataclass

from tui2048.engine.support.checks import check_range, whole

MAX_DEPTH = 12
MAX_THINK_MS = 3_600_000
MAX_SIMULATIONS = 1_000_000
DEFAULT_THINK_MS = 200


@dataclass(frozen=True)
class Limit:
    """Bounds on how long an agent may think. `Limit()` sets none, and leaves it to the agent.

    Depth counts the player's moves and gives repeatable results. With a time, the search deepens
    until the time is up or the depth is reached. Simulations are for tree search, and repeat too.
    """

    depth: int | None = None
    think_ms: int | None = None
    simulations: int | None = None

    def __post_init__(self) -> None:
        for name, bound in vars(self).items():
            if bound is not None:
                object.__setattr__(self, name, whole(f"The limit's {name}", bound))
        check_range("Depth", self.depth, 1, MAX_DEPTH)
        check_range("Thinking time in ms", self.think_ms, 1, MAX_THINK_MS)
        check_range("The simulations", self.simulations, 1, MAX_SIMULATIONS)

    @property
    def is_set(self) -> bool:
        """Whether it has any bound."""
        return bool(self.depth or self.think_ms or self.simulations)

    def or_else(self, usual: "Limit") -> "Limit":
        """This limit if it is set, and otherwise the usual one."""
        return self if self.is_set else usual

    @property
    def seconds(self) -> float | None:
        """The time for a search against the clock; None when the other bounds end it alone."""
        if self.think_ms is None and (self.depth or self.simulations):
            return None
        return (self.think_ms or DEFAULT_THINK_MS) / 1000

    def __str__(self) -> str:
        depth = [] if self.depth is None else [f"depth {self.depth}"]
        time = [] if self.seconds is None else [f"{self.seconds * 1000:.0f} ms"]
        simulations = [] if self.simulations is None else [f"{self.simulations:,} simulations"]
        return " or ".join(depth + simulations + time)


#: What a search takes when it is given no limit.
USUAL_LIMIT = Limit(think_ms=DEFAULT_THINK_MS)


class Stop:
    """A flag that asks work on another thread to end. It is polled, as threads can't be killed."""

    def __init__(self) -> None:
        self.flag = bytearray(1)

    def set(self) -> None:
        self.flag[0] = 1

    def is_set(self) -> bool:
        return bool(self.flag[0])

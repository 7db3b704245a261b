"""The shape of an n-tuple network: its patterns, what they see, and where their weights lie."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import accumulate, groupby
from operator import add, getitem
from typing import Any, ClassVar, TypeVar

import numpy as np

from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import InputError, excerpt

from .own_rule import OwnRule

#: An array of codes, or a vector of them in a kernel.
Codes = TypeVar("Codes", bound=Any)

MAX_PATTERNS = 32
MAX_PATTERN_CELLS = 8
#: Kernels address weights with 32 bits.
MAX_WEIGHTS = 1 << 32

#: How a pattern sees the tiles. A tile is *large* from the network's `large` code up.
#: - plain: as they are.
#: - rank:  small tiles as they are, large ones by their order alone. What is learned on the way
#:          to one big tile then serves again on the way to the next.
#: - large: large tiles as they are, small ones as empty cells: the context that `rank` hides.
#: - small: small tiles as they are, large ones all alike. With so few codes it can take 8 cells.
VIEWS = ("plain", "rank", "large", "small")

#: What a value predicts: the points to come, the moves to come, or the gains of a person's rule.
OBJECTIVES = ("score", "moves", "rule")

_4X6 = "012345 456789 012456 45689a"
_6X6 = "012456 456789 012345 234569 01259a 345678"
_8X6 = f"{_6X6} 134567 01489a"
_4X5 = "01234 45678 01245 45689"
_5X4 = "rank:0145 rank:1256 rank:569a rank:0123 rank:4567"
_4X6_RANK = "rank:012345 rank:456789 rank:012456 rank:45689a"
_3X8 = "small:01234567 small:456789ab small:01245689"


def _ranked(patterns: str) -> str:
    return " ".join(f"rank:{cells}" for cells in patterns.split()) + " large:0123 large:4567"


_4X5_4X8 = f"{_ranked(_4X5)} {_3X8} large:012456 small:1256789a"

NAMED = {
    "4x6": _4X6,
    "4x6-type1": f"{_4X6} 0125 12569",
    "4x6-type2": f"{_4X6} 156 0125 01259 04589a",
    "4x6-type3": f"{_4X6} 0125 01259 12569 6abde",
    "4x6-type4": f"{_4X6} 025a 469e 149e 14569d",
    "4x6-replay": "012348 012346 012467 012456",
    "lines-boxes": "0123 4567 012456 45689a",
    "5x6": f"{_4X6} 89abcd",
    "6x6": _6X6,
    "8x6": _8X6,
    "4x5-rank": _ranked(_4X5),
    "8x5-rank": _ranked(f"{_4X5} 01256 01235 4569a 01459"),
    "4x6-rank": _ranked(_4X6),
    "8x6-rank": _ranked(_8X6),
    "4x5-4x8": _4X5_4X8,
    "5x4-4x5-4x8": f"{_4X5_4X8} {_5X4}",
    "5x4-4x5-4x6-4x8": f"{_4X5_4X8} {_5X4} {_4X6_RANK}",
    "6x6-3x8": f"{_ranked(_6X6)} {_3X8}",
    "6x6-3x8-block": f"{_ranked(_6X6)} {_3X8} large:012456",
    "8x6-3x8": f"{_ranked(_8X6)} large:012345 large:012456 {_3X8}",
}


def prime_factors(number: int) -> list[int]:
    factor = next((divisor for divisor in range(2, number + 1) if number % divisor == 0), None)
    return [] if factor is None else [factor, *prime_factors(number // factor)]


@dataclass(frozen=True)
class Pattern:
    """Some cells, whose tiles together pick one of its weights."""

    cells: tuple[int, ...]
    view: str = "plain"

    @classmethod
    def parse(cls, text: str) -> "Pattern":
        """Read `012345` or `rank:012345`: cells are numbered 0 to f, row by row."""
        view, _, digits = text.lower().rpartition(":")
        if not re.fullmatch("[0-9a-f]+", digits):
            raise InputError(
                f"{excerpt(text)} is neither a pattern of cells 0 to f, such as 012345, "
                f"nor a network: {', '.join(NAMED)}."
            )
        if view and view not in VIEWS:
            raise InputError(f"Pattern {excerpt(text)} has no known view: {', '.join(VIEWS)}.")
        if len(set(digits)) != len(digits):
            raise InputError(f"Pattern {excerpt(text)} names a cell twice.")
        if len(digits) > MAX_PATTERN_CELLS:
            raise InputError(f"Pattern {excerpt(text)} is over the limit of 8 cells.")
        return cls(tuple(int(digit, 16) for digit in digits), view or "plain")

    @property
    def is_long(self) -> bool:
        """Whether it has too many weights to stay in the cache."""
        return len(self.cells) > 4

    def __str__(self) -> str:
        digits = "".join(f"{cell:x}" for cell in self.cells)
        return digits if self.view == "plain" else f"{self.view}:{digits}"


@dataclass(frozen=True)
class Network:
    """Everything about a network but its weights. Kernels are compiled for each one."""

    variant: Variant
    patterns: tuple[Pattern, ...]
    #: The number of codes a cell can show. Tiles from code `cap - 1` up look alike.
    cap: int = 16
    #: The first code that the `rank` and `large` views count as large.
    large: int = 7
    objective: str = "score"
    #: The weight of the next after-state's value.
    discount: float = 1.0
    #: Which board has the value: the one "after" the slide, or the one "before" it.
    state: str = "after"
    #: Whether a pattern's symmetries share their weights.
    shared: bool = True
    #: Rising tile codes. A board with such a tile is valued by the next whole set of weights.
    stages: tuple[int, ...] = ()
    #: Whether the sum of a board's weights is bent into the range of values: see `squashed`.
    squash: bool = False
    #: Whether a before-state player asks the weights about a lost board, which they must then
    #: learn. If not, it counts that board as 0.
    value_lost: bool = False
    #: A person's own TD error, or gain, or both.
    rule: OwnRule | None = None

    #: How far apart neighbouring weights lie in memory.
    spacing: ClassVar[int] = 1

    def __post_init__(self) -> None:
        if not 1 <= len(self.patterns) <= MAX_PATTERNS:
            raise InputError(f"A network needs 1 to {MAX_PATTERNS} patterns.")
        size, top = self.variant.size, self.variant.top_code
        if outside := [pattern for pattern in self.patterns if max(pattern.cells) >= size.cells]:
            raise InputError(
                f"Pattern {outside[0]} does not fit a {size} board, whose cells are 0 to "
                f"{size.cells - 1:x}. Leave out --network, and patterns are chosen for you."
            )
        if not 2 <= self.cap <= top + 1:
            raise InputError(f"The cap must be from 2 to {top + 1} in {self.variant}.")
        if not 1 <= self.large <= top:
            raise InputError(f"The first large code must be from 1 to {top} in {self.variant}.")
        if self.objective not in OBJECTIVES or (self.has_own_gain and self.rule is None):
            raise InputError("The objective must be score or moves, unless a --rule has a gain.")
        if not 0 < self.discount <= 1:
            raise InputError("The discount must be above 0 and at most 1.")
        if self.state not in ("after", "before"):
            raise InputError("The state must be after or before.")
        if self.squash and (self.ceiling is None or self.values_before):
            raise InputError(
                "--squash needs --objective moves, a --discount under 1 and --state after."
            )
        has_views = any(pattern.view != "plain" for pattern in self.patterns)
        if self.values_before and (self.cap < 3 or (has_views and self.large < 4)):
            raise InputError(
                "Before-state values must see each spawn as it is: "
                "use a cap of 3 or more, and a first large code of 4 or more."
            )
        if self.size > MAX_WEIGHTS:
            raise InputError(
                f"This network has {self.size:,} weights, over the limit of {MAX_WEIGHTS:,}. "
                "Use shorter patterns or a lower cap."
            )

    @classmethod
    def parse(cls, text: str, variant: Variant, **settings: Any) -> "Network":
        """Read network names and patterns, separated by spaces or commas."""
        words = [NAMED.get(word, word) for word in text.replace(",", " ").split()]
        patterns = tuple(map(Pattern.parse, " ".join(words).split()))
        return cls(variant, patterns, **settings)

    @property
    def symmetries(self) -> int:
        return len(self.variant.size.symmetries)

    def inner_first(self, pattern: Pattern) -> list[int]:
        return sorted(pattern.cells, key=self.variant.size.borders)

    def codes_of(self, pattern: Pattern) -> int:
        """How many codes a cell can show to a pattern."""
        return min(self.cap, self.large + 1) if pattern.view == "small" else self.cap

    @property
    def lookups(self) -> int:
        """How many weights make up one value."""
        return self.symmetries * len(self.patterns)

    @property
    def values_before(self) -> bool:
        return self.state == "before"

    @property
    def counts_moves(self) -> bool:
        return self.objective == "moves"

    @property
    def has_own_gain(self) -> bool:
        return self.objective == "rule"

    @property
    def ceiling(self) -> float | None:
        """The value of a game that never ends, or None if that has no bound."""
        return 1 / (1 - self.discount) if self.counts_moves and self.discount < 1 else None

    @property
    def unit(self) -> str:
        """What a value measures, in words for a person.

        A discounted value is no longer a count of moves or points.
        """
        if self.has_own_gain:
            return "value"
        if self.discount < 1:
            return "survival" if self.counts_moves else "outlook"
        return "moves to come" if self.counts_moves else "points to come"

    def index(
        self, pattern: Pattern, codes: Codes, pick: Callable[[Any, int], Any] = getitem
    ) -> Codes:
        """A weight's place among its pattern's, from the codes that the pattern's view shows.

        Small tiles are the common ones and inner cells change most. So each code is split into
        digits, by the prime factors of the cap; the lowest digit of every cell goes lowest in the
        index, inner cells first; then the next digit. Hot weights then share cache lines and
        pages. Short patterns fit the cache anyway and keep their codes whole.

        `codes` may be an array or a kernel's vector; `pick` takes one cell from it.
        """
        cells, cap = self.inner_first(pattern), self.codes_of(pattern)
        radices = prime_factors(cap) if pattern.is_long else [cap]
        terms, unit = [], 1
        for radix, repeats in groupby(radices):
            digits = []
            for _ in repeats:
                digits.append(codes // unit % radix * unit ** len(cells))
                unit *= radix
            spread = reduce(add, digits)
            terms += [pick(spread, cell) * radix**place for place, cell in enumerate(cells)]
        index: Codes = reduce(add, terms)
        return index

    def place(self, number: int, codes: Codes) -> Codes:
        """How far in memory the weight for some codes lies from the first weight of pattern
        `number`.
        """
        return self.index(self.patterns[number], codes)

    def spawn_steps(self, cell: int) -> list[tuple[int, int, int, int]]:
        """For each look-up through a cell: its pattern, how far in memory the small and the large
        spawn move its place, and its number.
        """
        rows = []
        for number, pattern in enumerate(self.patterns):
            for turn, images in enumerate(self.variant.size.symmetries):
                lit = np.array([image == cell for image in images], np.int64)
                if pattern.view != "large" and lit[list(pattern.cells)].any():
                    small, large = (int(self.index(pattern, code * lit)) for code in (1, 2))
                    lookup = number * self.symmetries + turn
                    rows.append((number, small * self.spacing, large * self.spacing, lookup))
        return sorted(rows)

    @cached_property
    def offsets(self) -> tuple[int, ...]:
        """Where each pattern's weights start in the one array of them all, and where it ends."""
        copies = 1 if self.shared else self.symmetries
        sizes = (copies * self.codes_of(pattern) ** len(pattern.cells) for pattern in self.patterns)
        return (0, *accumulate(sizes))

    def starts_of(self, number: int) -> list[int]:
        """Where the weights of each of a pattern's symmetries start."""
        start, end = self.offsets[number : number + 2]
        stride = 0 if self.shared else (end - start) // self.symmetries
        return [start + symmetry * stride for symmetry in range(self.symmetries)]

    @property
    def stage_size(self) -> int:
        """The number of weights in one stage. Each stage's follow those of the one before."""
        return self.offsets[-1]

    @property
    def size(self) -> int:
        return self.stage_size * (1 + len(self.stages))

    def __str__(self) -> str:
        text = " ".join(map(str, self.patterns))
        return next((name for name, patterns in NAMED.items() if patterns == text), text)

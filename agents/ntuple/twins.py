"""A layout in memory, in which two patterns that differ in one cell share their cache lines.

We call two such patterns *twins*. The cells that they have in common select a run of weights.
Within that run the two patterns' weights alternate, in the order of the code in the cell that
differs. Small codes are usual, so one fetch from memory often serves both look-ups.

Files keep the layout of `Network`. `moved` and `span` lead from that one to this.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property, reduce
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .network import Codes, Network, Pattern, prime_factors

Places = NDArray[np.int64]
#: Twins are paired only if their number of codes is a multiple of this, so that each run fills
#: whole cache lines.
HALF_LINE = 8


class Twin(NamedTuple):
    #: The cells that both twins have, in the order that matches the other twin's.
    common: Pattern
    own_cell: int
    #: The number of the twin that comes first in the network.
    elder: int


@dataclass(frozen=True)
class PairedNetwork(Network):
    @cached_property
    def twins(self) -> dict[int, Twin]:
        """The twins, by their patterns' numbers.

        Each pattern takes the first partner that is free.
        """
        found: dict[int, Twin] = {}
        for pair in combinations(range(len(self.patterns)), 2):
            if found.keys().isdisjoint(pair):
                found.update(zip(pair, next(self._pairings(*pair), ()), strict=False))
        return found

    def _pairings(self, elder: int, younger: int) -> Iterator[list[Twin]]:
        """Each symmetry under which two patterns cover the same cells but one, as twins."""
        first, second = self.patterns[elder], self.patterns[younger]
        is_alike = (first.view, len(first.cells)) == (second.view, len(second.cells))
        if not (self.shared and is_alike and first.is_long) or self.codes_of(first) % HALF_LINE:
            return
        for images in self.variant.size.symmetries:
            common = tuple(cell for cell in first.cells if images[cell] in second.cells)
            if len(common) == len(first.cells) - 1:
                turned = tuple(images[cell] for cell in common)
                yield [
                    Twin(Pattern(cells, pattern.view), min(set(pattern.cells) - set(cells)), elder)
                    for pattern, cells in ((first, common), (second, turned))
                ]

    def stride(self, twin: Twin) -> int:
        """The length of one run: how far apart two neighbouring indexes of the common cells lie."""
        return 2 * self.codes_of(twin.common)

    def place(self, number: int, codes: Codes) -> Codes:
        if (twin := self.twins.get(number)) is None:
            return super().place(number, codes)
        place: Codes = self.index(twin.common, codes) * self.stride(twin) + 2 * codes[twin.own_cell]
        return place

    @cached_property
    def _starts(self) -> dict[int, int]:
        """Where each pattern's weights start.

        Twins lie first, so that they start on a cache line.
        """
        starts, end = dict[int, int](), 0
        for number in sorted(
            range(len(self.patterns)), key=lambda pattern: pattern not in self.twins
        ):
            size, twin = self.offsets[number + 1] - self.offsets[number], self.twins.get(number)
            if twin is not None and twin.elder != number:
                starts[number] = starts[twin.elder] + 1
            else:
                starts[number], end = end, end + (size if twin is None else 2 * size)
        return starts

    def starts_of(self, number: int) -> list[int]:
        moved = self._starts[number] - self.offsets[number]
        return [start + moved for start in super().starts_of(number)]

    def moved(self, places: Places) -> Places:
        """For some rising places in a file's layout, the places of the same weights in this one."""
        ends, found = places.searchsorted(self.offsets), np.empty_like(places)
        for number in np.flatnonzero(np.diff(ends)).tolist():
            part, (high, low) = slice(ends[number], ends[number + 1]), self._places[number]
            within = places[part] - self.offsets[number]
            rows = within // len(low)
            # The rows are in range. Told to clip, numpy writes to `out` without a buffer.
            high.take(rows, out=found[part], mode="clip")
            rows *= len(low)
            within -= rows
            found[part] += low[within]
        return found

    def span(self, start: int, stop: int) -> Places:
        """`moved` for a range of places, and quicker."""
        parts = []
        for number, offset in enumerate(self.offsets[:-1]):
            first, last = max(start, offset) - offset, min(stop, self.offsets[number + 1]) - offset
            if first < last:
                high, low = self._places[number]
                rows = high[first // len(low) : -(-last // len(low))]
                parts.append(np.add.outer(rows, low).ravel()[first % len(low) :][: last - first])
        return np.concatenate(parts)

    @cached_property
    def _places(self) -> list[tuple[Places, Places]]:
        """For each pattern, two arrays.

        Their outer sum gives the place here of each weight, in a file's order.
        """
        found = []
        for number in range(len(self.patterns)):
            digits = self._digits(number)
            halves = digits[: len(digits) // 2], digits[len(digits) // 2 :]
            high, low = (reduce(np.add.outer, half, np.zeros(1, np.int64)) for half in halves)
            found.append((high.ravel() + self._starts[number], low.ravel()))
        return found

    def _digits(self, number: int) -> list[Places]:
        """For each digit of an index in a file, the highest first: how far each of its values moves
        the place in this layout.
        """
        pattern, steps = self.patterns[number], {}
        for cell in pattern.cells:
            codes = (np.arange(self.variant.size.cells) == cell).astype(np.int64)
            for radix in prime_factors(self.codes_of(pattern)):
                steps[int(self.index(pattern, codes))] = self.place(number, codes) * np.arange(
                    radix
                )
                codes *= radix
        copies = np.unique(self.starts_of(number)) - self._starts[number]
        return [copies, *(steps[filed] for filed in sorted(steps, reverse=True))]


def paired(network: Network) -> Network:
    """The same network with its twins together, where that helps.

    Before-state values gain more from the plain layout, in which most spawns stay in one line.
    Stages keep it too, so that one can be added to a stored model.
    """
    with_twins = PairedNetwork(*(getattr(network, field.name) for field in fields(network)))
    return (
        with_twins
        if with_twins.twins and not (network.values_before or network.stages)
        else network
    )

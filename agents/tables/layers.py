"""The work on one layer, shared among threads that never write the same memory."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import Any, TypeVar

import numpy as np

from tui2048.engine.kernels.compiler import Array

from ..machine import memory
from . import layer_kernels as kernels
from .layout import WON
from .problem import Problem
from .slide_kernels import BATCH, NO_GOAL_CODE

R = TypeVar("R")

NO_KEYS = np.zeros(0, np.int64)
#: Less work than this is done before another thread could be woken for it.
_LEAST_SHARE = 4096
#: How many entries a hash table has for each key, and the largest size of a thread's filter of
#: repeated keys.
_INDEX_ROOM, _MOST_SEEN = 3, 1 << 21


def sorted_keys(keys: Iterable[int]) -> Array:
    return np.array(sorted(set(keys)), np.uint64).view(np.int64)


def merits_of(problem: Problem) -> Array:
    """For each tile code, its *merit*: the points scored in building it from small spawns. With a
    goal, points don't count.
    """
    variant, merits = problem.variant, [0.0, 0.0]
    for tile in variant.tiles[2:]:
        merits.append(tile + merits[-1] + (merits[-1 - variant.merge_gap]))
    return np.array(merits + [0.0] * 32 if problem.goal is None else [], np.float64)


class _Buffer:
    """An array that only grows, so that its pages are touched once and not for every layer."""

    def __init__(self, dtype: Any) -> None:
        self.array = memory.zeros(1, dtype)

    def take(self, count: int, keeping: int = 0) -> Array:
        if count > len(self.array):
            old, self.array = self.array, memory.zeros(count * 3 // 2, self.array.dtype)
            self.array[:keeping] = old[:keeping]
        return self.array[:count]


class Layers:
    def __init__(self, problem: Problem, threads: int) -> None:
        self._layout, self._threads = problem.layout, threads
        self._odds, self._goal = problem.variant.spawn_odds, problem.goal_code or NO_GOAL_CODE
        self._merits = merits_of(problem)
        self._pool = ThreadPoolExecutor(max(1, threads - 1), thread_name_prefix="solve")
        self._scratch = [memory.zeros(1, kernels.SCRATCH) for _ in range(threads)]
        self._seen, self._found, self._kept = (
            [_Buffer(np.int64) for _ in range(threads)] for _ in range(3)
        )
        self._indexes = [_Buffer(kernels.ENTRY) for _ in range(2)]

    def close(self) -> None:
        self._pool.shutdown()

    def compile(self) -> None:
        keys = self.following({1: NO_KEYS, 2: NO_KEYS}, NO_KEYS)
        kernels.keep_between(keys, 0, 0, keys)
        index = self.index(0, keys, np.zeros(0))
        self.with_merits(keys, self.values(keys, {1: index, 2: index}), 1)

    def share(self, size: int, work: Callable[[int, int], R]) -> list[R]:
        """Call `work(part, parts)` on as many threads as a job of this size deserves."""
        parts = max(1, min(self._threads, size // _LEAST_SHARE))
        others = [self._pool.submit(work, part, parts) for part in range(1, parts)]
        try:
            return [work(0, parts), *(future.result() for future in others)]
        finally:
            wait(others)

    def for_each(self, work: Callable[[int], None], items: Iterable[int]) -> None:
        waiting = iter(list(items))
        self.share(self._threads * _LEAST_SHARE, lambda *_: list(map(work, waiting)))

    def following(self, parents: dict[int, Array], seeds: Array) -> Array:
        """A layer's sorted keys: its seeds, and what follows each spawn on that spawn's parents."""
        size = sum(map(len, parents.values()))

        def list_part(part: int, parts: int) -> Array:
            seen = self._seen[part].take(min(_MOST_SEEN, 2 * size // parts + 1))
            found, count = self._found[part], 0
            for code, _ in self._odds:
                left = parents[code][part_of(len(parents[code]), part, parts)]
                while True:
                    found.take(count + len(left) + 8 * BATCH, keeping=count)
                    done, stored = kernels.list_children(
                        self._layout,
                        left,
                        code,
                        self._goal,
                        seen,
                        self._scratch[part],
                        found.array[count:],
                    )
                    left, count = left[done:], count + stored
                    if not len(left):
                        break
            return found.array[:count]

        lists = [*self.share(size, list_part), seeds]
        count = sum(map(len, lists))
        sample = np.sort(
            np.concatenate([keys[:: count // 2048 + 1] for keys in lists]).view(np.uint64)
        )

        def sort_part(part: int, parts: int) -> Array:
            low = int(sample[len(sample) * part // parts]) + 1 if part else 0
            high = int(sample[len(sample) * (part + 1) // parts]) if part + 1 < parts else WON
            kept, length = self._kept[part].take(count + 1), 0
            for keys in lists if low <= high else ():
                length += kernels.keep_between(
                    keys, _signed(low), _signed(high - low), kept[length:]
                )
            kept[:length].view(np.uint64).sort()
            return kept[: kernels.drop_repeats(kept[:length])]

        return np.concatenate(self.share(count, sort_part))

    def index(self, layer: int, keys: Array, values: Array) -> Array:
        """A hash table of a layer's values.

        It reuses the memory of the layer two above, which is no longer needed.
        """
        return filled_index(
            _INDEX_ROOM * len(keys),
            self._indexes[layer % 2].take,
            lambda index: all(self.share(len(keys), partial(self._fill, keys, values, index))),
        )

    def _fill(self, keys: Array, values: Array, index: Array, part: int, parts: int) -> bool:
        pages = part_of(len(index) // kernels.PAGE, part, parts)
        start, end = pages.start * kernels.PAGE, pages.stop * kernels.PAGE
        return kernels.fill_index(keys, values, index, start, end, self._scratch[part])

    def values(self, keys: Array, indexes: dict[int, Array]) -> Array:
        """A layer's values, merits included.

        `indexes` has the values of the layer that each spawn leads to.
        """
        values = np.zeros(len(keys))
        # Some stretches of a layer have far more moves than others, so threads take turns.
        stretches = iter(range(0, len(keys) + 1, _LEAST_SHARE))

        def value_part(part: int, parts: int) -> None:
            for start in stretches:
                share = slice(start, start + _LEAST_SHARE)
                for code, chance in self._odds:
                    settings = code, float(chance), self._goal, indexes[code], self._merits
                    kernels.add_values(
                        self._layout, keys[share], *settings, self._scratch[part], values[share]
                    )

        self.share(len(keys), value_part)
        return values

    def with_merits(self, keys: Array, values: Array, sign: int) -> Array:
        """Values with the points that built their boards added, or with those taken off."""
        if not len(self._merits):
            return values
        sums = np.empty(len(keys))
        kernels.add_merits(self._layout, keys, sign * self._merits, values, sums)
        return sums

    def best_children(self, keys: Array, code: int, index: Array) -> Sequence[Array]:
        """`layer_kernels.best_children`, for some keys."""
        most = len(keys) * len(self._layout.free)
        found = np.empty(most, np.int64), np.empty(most, np.int64), np.empty(most)
        count = kernels.best_children(
            self._layout, keys, code, self._goal, index, self._scratch[0], *found
        )
        return [array[:count] for array in found]


def filled_index(places: int, make: Callable[[int], Array], fill: Callable[[Array], bool]) -> Array:
    """A hash table of more than `places` entries, filled.

    If a page overflows, it is made again, larger.
    """
    pages = places // kernels.PAGE + 1
    while not fill(index := make(pages * kernels.PAGE)):
        pages = 2 * pages + 1
    return index


def part_of(length: int, part: int, parts: int) -> slice:
    return slice(length * part // parts, length * (part + 1) // parts)


def _signed(key: int) -> int:
    return key - (key >> 63 << 64)

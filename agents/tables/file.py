"""Table files: safetensors that hold compressed blocks of positions, and an index of the blocks.

Opening one reads its index. A look-up reads one block, and checks it.
"""

import json
import os
import threading
import weakref
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, lru_cache
from hashlib import sha256
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from tui2048.engine.support.errors import (
    DamagedError,
    InputError,
    NewerFormatError,
    check_format,
    describe,
)
from tui2048.engine.support.files import parse_json
from tui2048.engine.support.windows import open_shared

from . import codec
from .solution import Solution

FORMAT = "tui2048-table"
FORMAT_VERSION = 1
#: The positions in a block.
BLOCK = 8192
#: Where the blocks start: the header is padded to here, and filled in last.
START = 4096
#: A row of the index: a block's layer, its first key, its positions, and where it ends.
Row = tuple[int, int, int, int]
_CACHED_BLOCKS = 512


def encode_layer(keys: NDArray[Any], values: NDArray[Any], level: int = 1) -> list[bytes]:
    return codec.encode(keys, values.astype(np.float32), BLOCK, level)


def append_layer(
    file: BinaryIO, rows: list[Row], layer: int, keys: NDArray[Any], frames: Sequence[bytes]
) -> None:
    """Write a layer's blocks after those in `rows`, and add them to it."""
    end = rows[-1][-1] if rows else 0
    file.seek(START + end)
    file.write(b"".join(frames))
    for at, frame in zip(range(0, len(keys), BLOCK), frames, strict=True):
        end += len(frame)
        rows.append((layer, int(keys.view(np.uint64)[at]), min(BLOCK, len(keys) - at), end))


def finish(file: BinaryIO, rows: list[Row], solution: Solution) -> None:
    """Write the index and the header."""
    end, index = rows[-1][-1] if rows else 0, np.array(rows, "<u8").tobytes()
    info = json.dumps(solution.to_stored())
    marks = {"format": FORMAT, "format_version": str(FORMAT_VERSION)}
    header = {
        "__metadata__": {**marks, "info": info, "checksum": _checksum(info, index)},
        "blocks": {"dtype": "U8", "shape": [end], "data_offsets": [0, end]},
        "index": {"dtype": "U64", "shape": [len(rows), 4], "data_offsets": [end, end + len(index)]},
    }
    file.seek(START + end)
    file.write(index)
    file.truncate()
    file.seek(0)
    file.write((START - 8).to_bytes(8, "little") + json.dumps(header).encode().ljust(START - 8))


def _checksum(info: str, index: bytes) -> str:
    return sha256(info.encode(errors="replace") + index).hexdigest()


def is_table(path: Path) -> bool:
    """Whether a file says that it is one."""
    with path.open("rb") as file:
        return f'"format": "{FORMAT}"'.encode() in file.read(64)


class TableFile:
    """An open table, safe among threads. It stays the same table if its file is replaced."""

    def __init__(self, path: Path) -> None:
        self.path, self._lock = path, threading.Lock()
        self._block = lru_cache(_CACHED_BLOCKS)(self._read_block)
        with self._naming_the_file():
            self._file = open_shared(path)
            self.close = weakref.finalize(self, self._file.close)
            size = os.fstat(self._file.fileno()).st_size
            info, self._rows = self._read_index(size)
            self.solution = replace(Solution.from_stored(info), name=path.stem, bytes=size)
        self.problem, self.layout = self.solution.problem, self.solution.layout

    def _read_index(self, size: int) -> tuple[Any, NDArray[Any]]:
        head = self._read(0, START)
        try:
            header = parse_json(head[8:].decode())
            metadata, (start, end) = header["__metadata__"], header["index"]["data_offsets"]
            if metadata["format"] != FORMAT:
                raise ValueError
            version, info, checksum = (
                int(metadata["format_version"]),
                metadata["info"],
                metadata["checksum"],
            )
            is_whole = 0 <= start <= end == size - START and (end - start) % 32 == 0
        except (ValueError, LookupError, TypeError):
            raise InputError("it is damaged, or is not a tui2048 table.") from None
        check_format(self.path, version, FORMAT_VERSION)
        if not is_whole:
            raise InputError("it is cut short.")
        if (
            _checksum(str(info), index := self._read(START + int(start), int(end - start)))
            != checksum
        ):
            raise InputError("its index fails its checksum.")
        rows = np.frombuffer(index, "<u8").reshape(-1, 4)
        if not ((rows[:, 2] - 1 < BLOCK).all() and (rows[:, 3] <= start).all()):
            raise InputError("its index is damaged.")
        return parse_json(str(info)), rows

    def __enter__(self) -> "TableFile":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @cached_property
    def _blocks(self) -> dict[int, tuple[int, list[int]]]:
        """For each layer: its first block, and the first key of each."""
        layers, starts, counts = np.unique(self._rows[:, 0], return_index=True, return_counts=True)
        spans = zip(layers.tolist(), starts.tolist(), counts.tolist(), strict=True)
        return {layer: (at, self._rows[at : at + count, 1].tolist()) for layer, at, count in spans}

    @property
    def layers(self) -> list[int]:
        return list(self._blocks)

    @property
    def count(self) -> int:
        """How many positions it holds."""
        return int(self._rows[:, 2].sum())

    def value(self, layer: int, key: int) -> float | None:
        """The value of an after-state, by its layer and key; None if the table lacks it."""
        first, firsts = self._blocks.get(layer, (0, []))
        if not (number := bisect_right(firsts, key)):
            return None
        keys, values = self._block(first + number - 1)
        at = keys.searchsorted(np.uint64(key))
        return float(values[at]) if at < len(keys) and keys[at] == key else None

    def values(self, layers: NDArray[Any], keys: NDArray[Any]) -> NDArray[Any]:
        """`value` for many, with NaN for None."""
        found, numbers = np.full(len(keys), np.nan), np.full(len(keys), -1)
        for layer in np.unique(layers).tolist():
            first, firsts = self._blocks.get(layer, (0, []))
            among = np.array(firsts, np.uint64).searchsorted(keys[layers == layer], "right")
            numbers[layers == layer] = np.where(among, first + among - 1, -1)
        order = numbers.argsort()
        for rows in np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1):
            if len(rows) and (number := int(numbers[rows[0]])) >= 0:
                known, values = self._block(number)
                at = known.searchsorted(keys[rows]).clip(max=len(known) - 1)
                found[rows] = np.where(known[at] == keys[rows], values[at], np.nan)
        return found

    def layer(self, layer: int) -> tuple[NDArray[Any], NDArray[Any]]:
        """A whole layer's keys and values."""
        first, firsts = self._blocks.get(layer, (0, []))
        blocks = [self._read_block(first + number) for number in range(len(firsts))]
        keys, values = zip((np.zeros(0, np.uint64), np.zeros(0, np.float32)), *blocks, strict=True)
        return np.concatenate(keys), np.concatenate(values)

    def verify(self) -> None:
        """Read every block, so that damage anywhere is found now."""
        for number in range(len(self._rows)):
            self._read_block(number)

    def _read_block(self, number: int) -> tuple[NDArray[Any], NDArray[Any]]:
        _, first_key, count, end = self._rows[number].tolist()
        start = int(self._rows[number - 1, 3]) if number else 0
        with self._naming_the_file():
            keys, values = codec.decode(self._read(START + start, end - start), count, np.float32)
            most = np.inf if self.problem.goal is None else 1.001
            if keys[0] != first_key or not (values.min() >= 0 and values.max() < most):
                raise InputError("a block is out of place.")
        return keys, values

    def _read(self, start: int, length: int) -> bytes:
        with self._lock:
            self._file.seek(start)
            return self._file.read(max(length, 0))

    @contextmanager
    def _naming_the_file(self) -> Iterator[None]:
        try:
            yield
        except (NewerFormatError, DamagedError):
            raise
        except InputError as error:
            raise DamagedError(self.path, f"Can't read the table {self.path}: {error}") from None
        except OSError as error:
            raise InputError(f"Can't read the table {self.path}: {describe(error)}") from None

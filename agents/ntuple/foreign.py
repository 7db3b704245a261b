"""The weight files of other programs. To add one, write its reader and give it a line in `FORMATS`.

In both that we read, integers are little-endian, a pattern's eight symmetries share its weights,
and its first cell is the lowest four bits of its index.
"""

import lzma
import re
import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple, cast

import numpy as np

from tui2048.engine.support.errors import InputError, excerpt

from ..machine import memory
from ..models.file import ArraySource, NotFiniteError, write_model
from ..models.info import ModelInfo
from .network import MAX_PATTERNS
from .recipe import NTupleRecipe

_FLOATS = {2: "<f2", 4: "<f4", 8: "<f8"}
_LONGEST_NAME = 64
_XZ = b"\xfd7zXZ\0"


class Stored(NamedTuple):
    """One pattern in a file: its cells, the type of its weights, and where they start."""

    cells: str
    kind: str
    start: int


class _Reader:
    """Reads a file's fields, and knows which pattern it has come to."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self.number = file, 0

    def fields(self, shape: str) -> tuple[int, ...]:
        return struct.unpack(shape, self.take(struct.calcsize(shape)))

    def take(self, length: int) -> bytes:
        if len(data := self._file.read(length)) < length:
            raise InputError("it is cut short.")
        return data

    def skip(self, length: int) -> int:
        """Pass over some bytes, and give where they start."""
        start = self._file.tell()
        # A small compressed file could otherwise be unpacked for hours.
        memory.require(start + length, "Reading it")
        if length:
            self._file.seek(start + length - 1)
            self.take(1)
        return start

    def each_pattern(self, count: int) -> Iterator[int]:
        if not 1 <= count <= MAX_PATTERNS:
            raise InputError(f"it has {count:,} patterns, and a network has 1 to {MAX_PATTERNS}.")
        for self.number in range(1, count + 1):
            yield self.number


def _tdl_plus(reader: _Reader) -> Iterator[Stored]:
    """TDL2048+: a `w` unless its name ends in `.w`, a zero byte, and a u32 count of patterns.

    A pattern is the byte 4, a name of 8 bytes, and blocks until a u16 zero. A block is the u16
    width of an entry, a u64 count and the entries; the first holds the weights. A name is the
    pattern's cells as the hex digits of a u32, their u16 number and a u16 zero.
    """
    if reader.take(1) == b"w":
        reader.take(1)
    for _ in reader.each_pattern(reader.fields("<I")[0]):
        version, name, digits, text, width, entries = reader.fields("<BIHHHQ")
        cells = f"{name:0{min(digits, 8) or entries.bit_length() // 4}x}"
        if version != 4 or text or width not in _FLOATS or entries != 16 ** len(cells):
            raise InputError("it is no plain pattern of cells, or has several stages.")
        yield Stored(cells, _FLOATS[width], reader.skip(width * entries))
        while width := reader.fields("<H")[0]:
            reader.skip(width * reader.fields("<Q")[0])


def _tdl_demo(reader: _Reader) -> Iterator[Stored]:
    """TDL2048-Demo: a u64 count of patterns.

    A pattern is a u32 length, a name such as `6-tuple pattern 012345`, a u64 count and float32s.
    """
    for _ in reader.each_pattern(reader.fields("<Q")[0]):
        name = reader.take(min(reader.fields("<I")[0], _LONGEST_NAME)).decode("ascii", "replace")
        if (named := re.fullmatch(r"[0-9]+-tuple pattern ([0-9a-f]+)", name)) is None:
            raise InputError(f"{excerpt(name)} is not a name such as '6-tuple pattern 012345'.")
        if (entries := reader.fields("<Q")[0]) != 16 ** len(named[1]):
            raise InputError(f"{entries:,} weights don't fit the pattern {named[1]}.")
        yield Stored(named[1], _FLOATS[4], reader.skip(4 * entries))


class Format(NamedTuple):
    """A format's name, how its files start, and its reader."""

    name: str
    start: re.Pattern[bytes]
    patterns: Callable[[_Reader], Iterator[Stored]]


FORMATS = (
    Format("TDL2048+ weights", re.compile(rb"w?\0[^\0]\0\0\0[\0-\4](?!\0\0\{)", re.S), _tdl_plus),
    Format("TDL2048-Demo weights", re.compile(rb".{12}[0-9]+-tuple pattern ", re.S), _tdl_demo),
)
NAMES = ("tui2048's own models", *(kind.name for kind in FORMATS))


def _opened(path: Path) -> BinaryIO:
    """A file's content, unpacked if it is an `.xz`, as TDL2048+'s published networks are."""
    with path.open("rb") as file:
        is_packed = file.read(len(_XZ)) == _XZ
    return cast(BinaryIO, lzma.open(path)) if is_packed else path.open("rb")


def format_of(path: Path) -> Format | None:
    """The format of another program's weights; None for any other file."""
    start = b""
    with _opened(path) as file, suppress(lzma.LZMAError, EOFError):
        start = file.read(_LONGEST_NAME)
    return next((kind for kind in FORMATS if kind.start.match(start)), None)


def convert(source: Path, kind: Format, path: Path, state: str = "after") -> None:
    """Write a model with the same values. Neither format says which `state` it values."""
    from .reading import places_by_codes

    base = NTupleRecipe(state=state)
    with _opened(source) as file:
        reader = _Reader(file)
        try:
            stored = list(kind.patterns(reader))
        except (InputError, lzma.LZMAError, EOFError) as error:
            cause = error if isinstance(error, InputError) else "it is cut short or damaged."
            where = f"pattern {reader.number}" if reader.number else "its start"
            raise InputError(f"Can't read {source} as {kind.name}, at {where}: {cause}") from None
    try:
        recipe = base.changed({"network": " ".join(table.cells for table in stored)})
        network = recipe.build_network()
        memory.require(8 * network.size, "This network")
        weights = memory.zeros(network.size, np.float32)
        with _opened(source) as file:
            for pattern, start, table in zip(
                network.patterns, network.offsets, stored, strict=False
            ):
                places = places_by_codes(network, pattern).T
                file.seek(table.start)
                read = np.frombuffer(
                    file.read(places.size * np.dtype(table.kind).itemsize), table.kind
                )
                weights[start:][places] = read.reshape(places.shape)
        write_model(path, ModelInfo(recipe), {"weights": ArraySource.of(weights)})
    except (InputError, NotFiniteError) as error:
        cause = error if isinstance(error, InputError) else "some weights are not finite."
        raise InputError(f"Can't read {source} as {kind.name}: {cause}") from None

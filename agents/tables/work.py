"""A solve in progress: its layers, in memory or on disk, and the checkpoints that it resumes from.

Every file has a checksum, so none need be synced. What a crash has damaged is noticed, and done
again.
"""

import shutil
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from tui2048.engine.board import Board
from tui2048.engine.support.errors import InputError
from tui2048.engine.support.files import move, read_json, remove, write_json

from . import codec
from .file import START, Row
from .problem import Problem

FORMAT_VERSION = 1


class SpoiltError(Exception):
    """The checkpoint of an earlier run is damaged, and can't be resumed from."""


@dataclass
class State:
    #: The positions in each layer that is listed, from the first on.
    sizes: list[int] = field(default_factory=list)
    is_listed: bool = False
    #: How many layers, from the last, are valued.
    valued: int = 0
    seconds: float = 0.0
    #: The CRC-32 of the table's blocks so far.
    crc: int = 0


class Work:
    """The layers of a solve, numbered from its first. Nothing is written to disk until `save`."""

    def __init__(
        self,
        problem: Problem,
        folder: Path | None,
        keeps_table: bool,
        room: int,
        entries: Iterable[Board] = (),
    ) -> None:
        """`room` is the bytes of memory for layers that wait to be valued.

        With no folder, they all stay in memory.
        """
        self._place, self._room = folder, room
        self._identity = {**problem.to_json(), "bits": problem.layout.bits, "keeps": keeps_table}
        if codes := b"".join(sorted(board.codes for board in entries)):
            self._identity["entries"] = zlib.crc32(codes)
        self._keys: dict[int, NDArray[Any]] = {}
        self._unsaved: set[int] = set()
        self._table: BinaryIO | None = None
        self.state = State()
        #: The values of the layers that the next ones need, and the index of the table.
        self.values: dict[int, NDArray[Any]] = {}
        self.rows: list[Row] = []

    @property
    def uses_disk(self) -> bool:
        return self._place is not None

    @property
    def _folder(self) -> Path:
        assert self._place is not None
        return self._place

    @property
    def is_crowded(self) -> bool:
        return sum(self._keys[layer].nbytes for layer in self._unsaved) > self._room

    def add(self, keys: NDArray[Any]) -> None:
        self._keys[len(self.state.sizes)] = keys
        self._unsaved.add(len(self.state.sizes))
        self.state.sizes.append(len(keys))

    def keys(self, layer: int) -> NDArray[Any]:
        if not (0 <= layer < len(self.state.sizes) and self.state.sizes[layer]):
            return np.zeros(0, np.int64)
        if layer not in self._keys:
            self._keys[layer] = self._read(f"keys-{layer}", self.state.sizes[layer])[0]
        return self._keys[layer]

    def forget(self, layer: int) -> None:
        self._keys.pop(layer, None)
        self.values.pop(layer, None)
        self._unsaved.discard(layer)

    @property
    def table(self) -> BinaryIO:
        if self._table is None:
            self._folder.mkdir(parents=True, exist_ok=True)
            (self._folder / "table").touch()
            self._table = (self._folder / "table").open("r+b")
        return self._table

    def save(self, share: Callable[[Callable[[int], None], Iterable[int]], None]) -> None:
        """Write a checkpoint. `share` runs a function for each layer, on many threads."""
        if not self.uses_disk:
            return
        self._folder.mkdir(parents=True, exist_ok=True)
        share(lambda layer: self._write(f"keys-{layer}", self._keys[layer]), list(self._unsaved))
        self._unsaved.clear()
        for layer, values in self.values.items():
            self._write(f"values-{layer}", self.keys(layer), values)
        if self._table is not None:
            self._table.flush()
        fields = {"solve": self._identity, "state": asdict(self.state), "rows": len(self.rows)}
        self._write(f"rows-{self.state.valued}", np.array(self.rows, np.uint64).ravel())
        fields["values"] = list(self.values)
        write_json(
            self._folder / "state.json", "solve", FORMAT_VERSION, {**fields, "crc": _crc(fields)}
        )
        self._tidy()

    def _tidy(self) -> None:
        waiting = range(len(self.state.sizes) - self.state.valued)
        needed = {"state.json", "table", f"rows-{self.state.valued}"}
        needed |= {f"keys-{layer}" for layer in waiting} | {f"values-{n}" for n in self.values}
        for path in self._folder.iterdir():
            if path.name not in needed:
                remove(path)
        # Layers are valued from the last, so the lowest ones are the best to move to disk.
        held = 0
        for layer in sorted(self._keys.keys() - self.values.keys(), reverse=True):
            if (held := held + self._keys[layer].nbytes) > self._room:
                del self._keys[layer]

    def resume(self) -> bool:
        """Take up a checkpoint of the same solve, if there is one."""
        if not self.uses_disk:
            return False
        try:
            stored = read_json(self._folder / "state.json", "solve", FORMAT_VERSION)
            fields = {name: stored[name] for name in ("solve", "state", "rows", "values")}
        except (FileNotFoundError, NotADirectoryError):
            return False
        except (InputError, KeyError):
            raise SpoiltError from None
        if stored.get("crc") != _crc(fields):
            raise SpoiltError
        if fields["solve"] != self._identity:
            return False
        self.state = State(**fields["state"])
        for layer in fields["values"]:
            found = self._read(f"values-{layer}", self.state.sizes[layer], np.float64)
            self._keys[layer], self.values[layer] = found
        rows = self._read(f"rows-{self.state.valued}", 4 * fields["rows"])[0].view(np.uint64)
        self.rows = [(a, b, c, d) for a, b, c, d in rows.reshape(-1, 4).tolist()]
        if self.rows and self._table_crc(self.rows[-1][-1]) != self.state.crc:
            raise SpoiltError
        return True

    def _table_crc(self, length: int) -> int:
        self.table.seek(START)
        crc = 0
        for start in range(0, length, 1 << 24):
            crc = zlib.crc32(self.table.read(min(1 << 24, length - start)), crc)
        return crc

    def close(self) -> None:
        if self._table is not None:
            with suppress(OSError):  # A full disk has been reported already.
                self._table.close()

    def clear(self) -> None:
        self.close()
        if self.uses_disk:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _write(self, name: str, keys: NDArray[Any], values: NDArray[Any] | None = None) -> None:
        if len(keys):
            # An earlier checkpoint may hold this file too, and must stay whole.
            (fresh := self._folder / f"{name}.new").write_bytes(
                *codec.encode(keys, values, len(keys), 1)
            )
            move(fresh, self._folder / name)

    def _read(self, name: str, count: int, kind: Any = None) -> tuple[NDArray[Any], NDArray[Any]]:
        if not count:
            return np.zeros(0, np.int64), np.zeros(0)
        try:
            keys, values = codec.decode((self._folder / name).read_bytes(), count, kind)
        except (FileNotFoundError, InputError):
            raise SpoiltError from None
        return keys.view(np.int64), values


def _crc(fields: dict[str, Any]) -> int:
    return zlib.crc32(repr(fields).encode())

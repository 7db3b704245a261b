"""Model files: safetensors whose tensors are the compressed chunks of long arrays.

Arrays pass through memory a chunk at a time, so saving and loading need little beyond them.
"""

import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from safetensors import SafetensorError, safe_open

from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import (
    DamagedError,
    ForeignFileError,
    InputError,
    NewerFormatError,
    check_format,
    describe,
)
from tui2048.engine.support.files import MAX_JSON_BYTES, parse_json, replacing
from tui2048.engine.support.stored import Between, Count, checked

from ..machine import memory
from ..recipes.recipe import ANY_LENGTH
from . import codec
from .info import ModelInfo

FORMAT = "tui2048-model"
#: Version 2 adds the size, the spawn odds and the goal to a recipe.
#: Version 3 adds the models of the amateur and of a person's own learner; `uct_c`, `target`,
#: `stages`, `squash`, and each block's TD error, moves and seconds.
#: Version 4 adds the amateur's levels 8192 and 16384; a person's own `source`, `set` and `rule`;
#: `value_lost` and `openings`; and a log of any measures.
FORMAT_VERSION = 4
CHUNK = 1 << 20
BEST = "best"
#: How the files of PyTorch, pickle, NumPy, HDF5 and GGUF begin.
_FOREIGN_MARKS = (b"PK\x03\x04", b"\x80\x02}", b"\x80\x04\x95", b"\x93NUMPY", b"\x89HDF", b"GGUF")


class NotFiniteError(ArithmeticError):
    """An array holds NaN or infinity, so it is not worth saving."""


@dataclass(frozen=True)
class ArraySource:
    """An array to be written, as its chunks in order. An entry stands for itself times `scale`."""

    count: int
    chunks: Iterable[NDArray[Any]]
    scale: float = 1.0

    @classmethod
    def of(cls, array: NDArray[Any]) -> "ArraySource":
        # Training threads go on writing, so each chunk is copied before it is looked at.
        starts = range(0, len(array), CHUNK)
        return cls(len(array), (array[start : start + CHUNK].copy() for start in starts))

    @classmethod
    def stored(cls, path: Path, name: str) -> "ArraySource":
        """An array of an existing model, which is open only while the chunks are read."""

        def chunks() -> Iterator[NDArray[Any]]:
            with ModelFile(path) as model:
                yield from model.chunks(name)

        with ModelFile(path) as model:
            return cls(model.arrays[name].count, chunks(), model.arrays[name].scale)


@dataclass(frozen=True)
class ArrayInfo:
    """What a model file says of one of its arrays."""

    dtype: Literal["float32", "int16", "uint64"]
    count: Count
    scale: Annotated[float, Between(1e-30, 1e30)]
    #: The largest magnitude among float32 entries, so that a reader can round them in one pass.
    peak: Annotated[float, Between(0, 1e38)]


def write_model(
    path: Path, info: ModelInfo, arrays: Mapping[str, ArraySource], level: int = 1
) -> None:
    """Write a model, leaving any older file at the path whole until the new one is.

    The safetensors library writes only from memory. Here the data is streamed behind a gap, and
    the header, which the format lets us pad with spaces, is filled in last.
    """
    metadata = {"format": FORMAT, "format_version": str(FORMAT_VERSION), "info": info.to_text()}
    entries = sum(array.count // CHUNK + 4 for array in arrays.values())
    gap = (len(json.dumps(metadata)) + 128 * entries) // 8 * 8
    header: dict[str, Any] = {}
    described, end = {}, 0
    with replacing(path) as file:
        file.seek(8 + gap)
        for name, array in arrays.items():
            peak = 0.0
            for number, chunk in enumerate(array.chunks):
                if chunk.dtype == np.float32:
                    peak = max(float(np.abs(chunk).max()), peak)
                    if not math.isfinite(peak):
                        raise NotFiniteError
                size = file.write(codec.encode(chunk, level))
                span = [end, end := end + size]
                header[f"{name}.{number}"] = {"dtype": "U8", "shape": [size], "data_offsets": span}
            kind: Any = chunk.dtype.name
            described[name] = asdict(ArrayInfo(kind, array.count, array.scale, peak))
        header["__metadata__"] = {**metadata, "tables": json.dumps(described)}
        file.seek(0)
        file.write(gap.to_bytes(8, "little") + json.dumps(header).encode().ljust(gap))


class ModelFile:
    """An open model. It stays the same model even if training replaces the file meanwhile."""

    _file: Any

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._naming_the_file():
            with path.open("rb") as file:
                status, start = os.fstat(file.fileno()), file.read(9)
            if start.startswith(_FOREIGN_MARKS) and start[8:] != b"{":
                raise _foreign(path)
            #: This tells the file from any that later replaces it.
            self.identity = (path, status.st_ino, status.st_mtime_ns, status.st_size)
            if start[8:] == b"{" and int.from_bytes(start[:8], "little") > MAX_JSON_BYTES:
                raise InputError(f"its header is over the limit of {MAX_JSON_BYTES >> 20} MiB.")
            self._file = safe_open(path, "numpy", backend="pread")
            metadata = self._file.metadata() or {}
            if metadata.get("format") != FORMAT:
                raise _foreign(path)
            version = metadata.get("format_version", "")
            version = int(version) if version.isdecimal() and len(version) < 10 else None
            check_format(path, version, FORMAT_VERSION)
            self.info = ModelInfo.from_text(metadata.get("info", ""))
            self.arrays = checked(dict[str, ArrayInfo], parse_json(metadata.get("tables", "")))
            self._check_sizes()

    def __enter__(self) -> "ModelFile":
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.__exit__(None, None, None)

    def _check_sizes(self) -> None:
        """Refuse arrays that don't match the network, since kernels check no bounds."""
        sizes, stored = self.info.recipe.array_sizes, set(self._file.keys())
        if "weights" not in self.arrays or (self.info.best and BEST not in self.arrays):
            raise InputError("it holds no weights.")
        for name, array in self.arrays.items():
            fits = (
                array.count > 0 if sizes.get(name) == ANY_LENGTH else array.count == sizes.get(name)
            )
            if not fits or (array.dtype == "uint64") != (name == "sums"):
                raise InputError("its arrays don't match its network.")
            if any(f"{name}.{number}" not in stored for number in self.chunk_numbers(name)):
                raise InputError("part of an array is missing.")

    def require_variant(self, variant: Variant) -> None:
        self.info.require_variant(variant, self.path.stem)

    def chunk_numbers(self, name: str) -> range:
        return range(-(-self.arrays[name].count // CHUNK))

    @property
    def playing_array(self) -> str:
        """The array to play from: the best checkpoint where one is kept."""
        return BEST if BEST in self.arrays else "weights"

    def verify(self) -> None:
        """Read every chunk, so that damage anywhere is found now."""
        for name in self.arrays:
            for number in self.chunk_numbers(name):
                self.read_chunk(name, number)

    def array(self, name: str) -> NDArray[Any]:
        """A whole array as float32. Meant for small ones."""
        stored = self.arrays[name]
        memory.require(4 * stored.count, f"The model {self.path}")
        array = np.zeros(stored.count, np.float32)
        for number in self.chunk_numbers(name):
            places, values = self.read_chunk(name, number)
            array[number * CHUNK + places] = values * stored.scale
        return array

    def chunks(self, name: str) -> Iterator[NDArray[Any]]:
        for number in self.chunk_numbers(name):
            places, values = self.read_chunk(name, number)
            chunk = np.zeros(min(CHUNK, self.arrays[name].count - number * CHUNK), values.dtype)
            chunk[places] = values
            yield chunk

    def read_chunk(self, name: str, number: int) -> tuple[NDArray[np.intp], NDArray[Any]]:
        """The entries of a chunk that are not zero: their places in the chunk, and their values."""
        array = self.arrays[name]
        with self._naming_the_file():
            data = self._file.get_tensor(f"{name}.{number}").tobytes()
            places, values = codec.decode(
                data, min(CHUNK, array.count - number * CHUNK), array.dtype
            )
            if array.dtype == "float32" and not np.all(np.abs(values) <= array.peak):
                raise InputError("a weight is out of range.")
        return places, values

    def _cause_of(self, error: Exception) -> str:
        """Why safetensors refused the file.

        It has one error for bad content and for a bad disk, so the file is read again.
        """
        try:
            with self.path.open("rb") as file:
                start, size = file.read(9), os.fstat(file.fileno()).st_size
                length = int.from_bytes(start[:8], "little")
                header = start[8:] + file.read(min(max(length - 1, 0), MAX_JSON_BYTES))
        except OSError as again:
            raise InputError(f"Can't read the model {self.path}: {describe(again)}") from None
        if "os error" in str(error) or _is_whole(header, size - 8 - length):
            raise InputError(f"Can't read the model {self.path} just now: {error}. Try again.")
        return "it is damaged, or is not a tui2048 model."

    @contextmanager
    def _naming_the_file(self) -> Iterator[None]:
        try:
            yield
        except (NewerFormatError, DamagedError, ForeignFileError):
            raise
        except InputError as error:
            cause = str(error)
        except SafetensorError as error:
            cause = self._cause_of(error)
        except OSError as error:
            raise InputError(f"Can't read the model {self.path}: {describe(error)}") from None
        else:
            return
        raise DamagedError(self.path, f"Can't read the model {self.path}: {cause}") from None


def _foreign(path: Path) -> ForeignFileError:
    return ForeignFileError(
        f"Can't read the model {path}: it is not a tui2048 model, and not a format that tui2048 "
        "reads."
    )


def _is_whole(header: bytes, data_bytes: int) -> bool:
    """Whether a header is sound, and accounts for just the data that follows it."""
    try:
        entries = parse_json(header.decode())
        metadata, end = entries.pop("__metadata__"), 0
        for entry in sorted(entries.values(), key=lambda entry: entry["data_offsets"]):
            (size,) = entry["shape"]
            if entry != {"dtype": "U8", "shape": [size], "data_offsets": [end, end := end + size]}:
                return False
        return bool(end == data_bytes) and all(type(value) is str for value in metadata.values())
    except (ValueError, LookupError, TypeError, AttributeError):
        return False


def read_info(path: Path) -> ModelInfo:
    with ModelFile(path) as model:
        return model.info

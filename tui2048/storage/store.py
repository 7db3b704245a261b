"""Files by name: the bundled ones, and the user's own.

Models and tables are both stored this way.
"""

from __future__ import annotations

import itertools
import re
import shutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from tui2048.engine.support.errors import InputError, excerpt
from tui2048.engine.support.files import replacing

from . import guard, locations

if TYPE_CHECKING:
    from filelock import BaseFileLock

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")
#: Windows keeps these for devices. They are refused everywhere, so that data can move there.
_RESERVED = re.compile(r"(?:CON|PRN|AUX|NUL|COM[0-9]|LPT[0-9])(?:\..*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Claim:
    """The sole right to write a stored file, until its `with` block ends."""

    path: Path
    lock: BaseFileLock

    @property
    def name(self) -> str:
        return self.path.stem

    def __enter__(self) -> Claim:
        return self

    def __exit__(self, *_: object) -> None:
        self.lock.release()


@dataclass(frozen=True)
class Store:
    """The files of one kind."""

    #: What a file holds, for messages: "model" or "table".
    thing: str
    suffix: str
    #: Where the user's own lie.
    folder: Callable[[], Path]

    def bundled(self) -> list[Path]:
        return self._files_in(locations.bundled_models())

    def users(self) -> list[Path]:
        return self._files_in(self.folder())

    def all(self) -> list[Path]:
        """The bundled files, and then the user's."""
        return self.bundled() + self.users()

    def names(self) -> set[str]:
        return {path.stem for path in self.all()}

    def locate(self, name_or_path: str) -> Path:
        """The stored file of that name, or else any file at that path."""
        if found := {path.stem: path for path in self.all()}.get(name_or_path):
            return found
        with suppress(OSError, RuntimeError):
            if (path := Path(name_or_path).expanduser()).is_file():
                return path.absolute()
        raise InputError(
            f"There is no {self.thing} or {self.thing} file {excerpt(name_or_path, 80)}. "
            f"`tui2048 {self.thing}s` lists the {self.thing}s."
        )

    def claim(self, name: str, *, may_exist: bool = False, advice: str = " with --name") -> Claim:
        """Claim a name. It must be free, or with `may_exist` that of a file of the user's."""
        self._check_name(name)
        guard.sweep(self.folder())
        path = self.folder() / f"{name}{self.suffix}"
        lock = guard.claim(path)
        # Some file systems ignore case.
        alike = [other for other in self.all() if other.stem.lower() == name.lower()]
        is_taken = bool(alike) and not (may_exist and alike == [path])
        if lock is not None and not is_taken:
            return Claim(path, lock)
        if lock is not None:
            lock.release()
        if is_taken:
            raise InputError(f"The name {name} is taken. Choose another{advice}.")
        raise InputError(f"The {self.thing} {name} is being written by another process.")

    def claim_numbered(self, stem: str) -> Claim:
        """Claim the first free name of stem-1, stem-2, …"""
        self._check_name(f"{stem}-1")
        for number in itertools.count(1):
            if (name := f"{stem}-{number}") not in self.names():
                with suppress(InputError):
                    return self.claim(name)
        raise AssertionError("Counting never ends.")

    def add(self, source: Path, name: str) -> Path:
        """Copy a file in, under a name that is free."""
        with (
            self.claim(name) as claimed,
            source.open("rb") as original,
            replacing(claimed.path) as copy,
        ):
            shutil.copyfileobj(original, copy)
        return claimed.path

    def _files_in(self, folder: Path) -> list[Path]:
        return sorted(path for path in folder.glob(f"*{self.suffix}") if _NAME.fullmatch(path.stem))

    def _check_name(self, name: str) -> None:
        if not _NAME.fullmatch(name):
            raise InputError(
                f"{excerpt(name)} can't name a {self.thing}. Use up to 64 letters, digits, '.', "
                "'_' and '-', starting with a letter or digit."
            )
        if _RESERVED.fullmatch(name):
            raise InputError(
                f"{excerpt(name)} can't name a {self.thing}: Windows keeps it for a device."
            )


MODELS = Store("model", ".safetensors", locations.models)
TABLES = Store("table", ".table", locations.tables)


def is_bundled(path: Path) -> bool:
    return path.parent == locations.bundled_models()


def may_be_ours(path: Path) -> bool:
    """Whether a file starts as our models and tables do: with a length, and then JSON."""
    with path.open("rb") as file:
        return locations.is_ours(path) or file.read(9)[8:] == b"{"

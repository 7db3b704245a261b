"""Exact tables by name: the bundled ones, and those that the user solved."""

import shutil
from contextlib import suppress
from pathlib import Path

from tui2048.engine import files
from tui2048.engine.errors import InputError, excerpt, unknown_format

from . import catalogue, locations
from .catalogue import Claim
from .guard import claim, sweep

SUFFIX = ".table"


def all_tables() -> list[Path]:
    """The bundled tables, then the user's."""
    folders = locations.bundled_models(), locations.tables()
    return [path for folder in folders for path in catalogue.named_files(folder, SUFFIX)]


def names() -> set[str]:
    return {path.stem for path in all_tables()}


def unfinished() -> list[Path]:
    """The folders of the solves that could be resumed."""
    return sorted(path for path in locations.solves().glob("*") if path.is_dir())


def bytes_in(solve: Path) -> int:
    """The size of an unfinished solve. While it runs its files come and go, as may its folder."""
    total = 0
    with suppress(FileNotFoundError):
        for path in solve.iterdir():
            with suppress(FileNotFoundError):
                total += path.stat().st_size
    return total


def find(name_or_path: str) -> Path:
    known = all_tables()
    path = catalogue.find_among(known, name_or_path, "table")
    if path not in known and not catalogue.may_be_ours(path):
        raise unknown_format(path, ["tui2048's own tables"])
    return path


def reserve(name: str, is_new: bool = True) -> Claim:
    """The sole right to write a table and its unfinished solve. A new one's name must be free."""
    catalogue.check_name(name, "table")
    sweep(locations.tables())
    path = locations.tables() / f"{name}{SUFFIX}"
    # Some file systems ignore case.
    same = [each for each in all_tables() if each.stem.lower() == name.lower()]
    if same and (is_new or same != [path]):
        raise InputError(f"The name {name} is taken. Choose another with --name.")
    if (lock := claim(path)) is None:
        raise InputError(f"The table {name} is being written by another process.")
    return Claim(path, lock)


def own(name: str) -> list[Path]:
    """All that the user has under a name: a table, an unfinished solve, or both."""
    stored = catalogue.named_files(locations.tables(), SUFFIX)
    return [path for path in stored if path.stem == name] + [
        p for p in unfinished() if p.name == name
    ]


def remove(name: str) -> list[Path]:
    if not (paths := own(name)):
        raise InputError(f"You have no table named {excerpt(name)}; `tui2048 tables` lists them.")
    claimed = reserve(name, is_new=False)
    try:
        files.remove(claimed.path)
        shutil.rmtree(locations.solves() / name, ignore_errors=True)
    finally:
        claimed.lock.release()
    return paths

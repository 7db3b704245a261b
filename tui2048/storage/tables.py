"""Exact tables by name: the bundled ones, and those that the user solved."""

import shutil
from contextlib import suppress
from pathlib import Path

from tui2048.engine.support import files
from tui2048.engine.support.errors import InputError, excerpt, unknown_format

from . import locations
from .store import TABLES, may_be_ours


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
    """The file of a table, given its name or its path."""
    path = TABLES.locate(name_or_path)
    if path not in TABLES.all() and not may_be_ours(path):
        raise unknown_format(path, ["tui2048's own tables"])
    return path


def stored_as(name: str) -> list[Path]:
    """All that the user has under a name: a table, an unfinished solve, or both."""
    tables = [path for path in TABLES.users() if path.stem == name]
    return tables + [folder for folder in unfinished() if folder.name == name]


def remove(name: str) -> list[Path]:
    """Delete all that is `stored_as` a name, and give its paths."""
    if not (paths := stored_as(name)):
        raise InputError(f"You have no table named {excerpt(name)}; `tui2048 tables` lists them.")
    with TABLES.claim(name, may_exist=True) as claimed:
        files.remove(claimed.path)
        shutil.rmtree(locations.solves() / name, ignore_errors=True)
    return paths

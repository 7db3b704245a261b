"""Where data lives."""

import os
from pathlib import Path

from platformdirs import user_data_path

from tui2048 import assets
from tui2048.engine.rules.variant import VARIANTS
from tui2048.engine.support.errors import InputError


def home() -> Path:
    """The user data directory. Nothing is created until something is stored."""
    chosen = os.environ.get("TUI2048_HOME")
    folder = Path(chosen).expanduser().absolute() if chosen else user_data_path("tui2048", False)
    if folder.is_file():
        raise InputError(f"The data directory {folder} is a file. Set TUI2048_HOME to a folder.")
    return folder


def is_ours(path: Path) -> bool:
    """Whether a file is one that we keep, and not one that the person put in the data directory."""
    folders = [models(), tables(), records(), trials(), *all_games_in_progress()]
    return path.parent in folders or path in (
        settings(),
        best_scores(),
        reviews(),
        puzzles(),
        lessons(),
        rounds(),
    )


def models() -> Path:
    return home() / "models"


def tables() -> Path:
    return home() / "tables"


def solves() -> Path:
    """A folder for each solve that is not finished."""
    return tables() / ".solving"


def bundled_models() -> Path:
    return Path(assets.__file__).parent


def games_in_progress(variant: str) -> Path:
    return home() / "playing" / variant


def all_games_in_progress() -> list[Path]:
    """A folder for each set of rules that has been played, named by its `key`."""
    return [folder for name in VARIANTS for folder in (home() / "playing").glob(f"{name}*")]


def records() -> Path:
    return home() / "records"


def settings() -> Path:
    return home() / "settings.json"


def best_scores() -> Path:
    return home() / "best.json"


def reviews() -> Path:
    return home() / "reviews.json"


def puzzles() -> Path:
    return home() / "puzzles.json"


def lessons() -> Path:
    return home() / "lessons.json"


def rounds() -> Path:
    return home() / "rounds.json"


def cache() -> Path:
    return home() / "cache"


def trials() -> Path:
    return home() / "trials"

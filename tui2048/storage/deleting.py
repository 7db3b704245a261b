"""Deleting one of the person's games, or all their records."""

import shutil
from contextlib import ExitStack, suppress
from pathlib import Path

from tui2048.engine.support.errors import InputError
from tui2048.engine.support.files import remove

from . import locations, records, scores
from .guard import claim, lock_for, retire
from .journal import journal_of

#: What `delete_all` removes, in words.
EVERYTHING = "your games under every set of rules, best scores, reviews, puzzles and endgame rounds"


def delete_game(game: records.Entry) -> None:
    """Delete a game and its review. If it held the best score, the next best takes that."""
    _delete_files([game.path])
    scores.forget_review(game.name)
    rules = game.board.variant.key
    if not game.aids and game.score >= scores.best(rules):
        unaided = (other.score for other in records.entries(rules) if not other.aids)
        scores.set_best(rules, max(unaided, default=0))


def delete_all(spared: str | None = None) -> None:
    """Delete `EVERYTHING`, but for any game of this name. Settings, lessons and models stay."""
    folders = locations.records(), *locations.all_games_in_progress()
    games = [path for folder in folders for path in folder.glob("*.json")]
    _delete_files([path for path in games if path.stem != spared])
    for path in (
        locations.best_scores(),
        locations.reviews(),
        locations.puzzles(),
        locations.rounds(),
    ):
        with lock_for(path):
            remove(path)


def _delete_files(games: list[Path]) -> None:
    """Delete some games; or none, if a window has one of them open."""
    with ExitStack() as locks:
        for path in games:
            if path.parent != locations.records():
                if (lock := claim(path)) is None:
                    raise InputError(f"The game {path.stem} is open in a window. Close that first.")
                locks.callback(retire, lock)
        for path in games:
            remove(path)
            remove(journal_of(path))
    with suppress(FileNotFoundError):  # The cache goes too, since it holds copies of their moves.
        shutil.rmtree(locations.cache())

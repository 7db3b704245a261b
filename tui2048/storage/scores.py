"""The best score by the `key` of the rules, and the accuracy of each game that was reviewed."""

from functools import partial

from tui2048.engine.errors import InputError

from . import locations
from .documents import Document, Fields, table


def _check(name: str, kind: type, most: float, fields: Fields) -> None:
    if not all(0 <= figure <= most for figure in table(fields, name, kind).values()):
        raise InputError(f"its field '{name}' is out of range.")


_BEST = Document(locations.best_scores, "best", partial(_check, "scores", int, 1e12))
_REVIEWS = Document(locations.reviews, "reviews", partial(_check, "accuracy", float, 100))


def best(variant: str) -> int:
    return int(table(_BEST.read(), "scores", int).get(variant, 0))


def raise_best(variant: str, score: int) -> int:
    """Store a score if it is the best so far, and give the best."""
    with _BEST.changing() as fields:
        scores = table(fields, "scores", int)
        scores[variant] = max(scores.get(variant, 0), score)
    return int(scores[variant])


def accuracies() -> dict[str, float]:
    """By the name of the game."""
    return table(_REVIEWS.read(), "accuracy", float)


def note_accuracy(name: str, accuracy: float) -> None:
    with _REVIEWS.changing() as fields:
        table(fields, "accuracy", float)[name] = float(accuracy)

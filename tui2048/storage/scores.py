"""The best score by the `key` of the rules, and what each review found."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from tui2048.engine.errors import InputError
from tui2048.engine.files import typed_field

from . import locations
from .documents import Document, Fields, table


def _check(name: str, kind: type, most: float, fields: Fields) -> None:
    if not all(0 <= figure <= most for figure in table(fields, name, kind).values()):
        raise InputError(f"its field '{name}' is out of range.")


_BEST = Document(locations.best_scores, "best", partial(_check, "scores", int, 1e12))


#: The scales of an accuracy: by share of value, by an agent's chance, and by a person's. Earlier
#: releases stored 3, by a person's level, and 1, which has no errors beside it.
VALUE_SCALE, CHANCE_SCALE, PERSONAL_SCALE = 2, 4, 5


class Errors(NamedTuple):
    """What a review counted in a game."""

    moves: int
    #: The moves that fell short, by the name of their theme.
    themes: Mapping[str, int]
    #: Of the game's accuracy.
    scale: int = VALUE_SCALE
    #: What those moves cost in all, by the name of their theme. Earlier releases kept none.
    costs: Mapping[str, float] | None = None

    def cost_of(self, theme: str) -> float:
        return (self.costs or {}).get(theme, 0.0)


def _errors(fields: Fields) -> dict[str, Errors]:
    _check("accuracy", float, 100, fields)
    found = {}
    for name, stored in table(fields, "errors", dict).items():
        _check("themes", int, 1e12, stored)
        scale = typed_field({"scale": VALUE_SCALE} | stored, "scale", int)
        if (costs := stored.get("costs")) is not None:
            _check("costs", float, 1e12, stored)
        moves = max(1, typed_field(stored, "moves", int))
        found[name] = Errors(moves, stored["themes"], scale, costs)
    return found


# Version 2 adds the errors, version 3 their scale, and version 4 their costs.
_REVIEWS = Document(locations.reviews, "reviews", _errors, version=4)


def best(variant: str) -> int:
    return int(table(_BEST.read(), "scores", int).get(variant, 0))


def raise_best(variant: str, score: int) -> int:
    """Store a score if it is the best so far, and give the best."""
    with _BEST.changing() as fields:
        scores = table(fields, "scores", int)
        scores[variant] = max(scores.get(variant, 0), score)
    return int(scores[variant])


def set_best(variant: str, score: int) -> None:
    """Store a best score, even a lower one."""
    with _BEST.changing() as fields:
        table(fields, "scores", int)[variant] = score


def accuracies() -> dict[str, float]:
    """By the name of the game."""
    return table(_REVIEWS.read(), "accuracy", float)


def errors() -> dict[str, Errors]:
    """By the name of the game."""
    return _errors(_REVIEWS.read())


def note_review(name: str, accuracy: float, counted: Errors | None) -> None:
    with _REVIEWS.changing() as fields:
        table(fields, "accuracy", float)[name] = float(accuracy)
        table(fields, "errors", dict).pop(name, None)
        if counted is not None:
            fields["errors"][name] = counted._asdict()


def forget_review(name: str) -> None:
    with _REVIEWS.changing() as fields:
        table(fields, "accuracy", float).pop(name, None)
        table(fields, "errors", dict).pop(name, None)

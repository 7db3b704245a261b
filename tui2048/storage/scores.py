"""The best score by the `key` of the rules, and what each review found."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from tui2048.engine.support.stored import Amount, Between, Count, validated

from . import locations
from .documents import Document, Fields, table

#: The scales of an accuracy: by share of value, by an agent's chance, and by a person's. Earlier
#: releases stored 3, by a person's level, and 1, which has no errors beside it.
VALUE_SCALE, CHANCE_SCALE, PERSONAL_SCALE = 2, 4, 5


@dataclass(frozen=True)
class Errors:
    """What a review counted in a game."""

    moves: Annotated[int, Between(1, 10**12)]
    #: The moves that fell short, by the name of their theme.
    themes: Mapping[str, Count]
    #: The scale that the game's accuracy is on.
    scale: int = VALUE_SCALE
    #: What those moves cost in all, by the name of their theme. Earlier releases kept none.
    costs: Mapping[str, Amount] | None = None

    def cost_of(self, theme: str) -> float:
        return (self.costs or {}).get(theme, 0.0)


class _Reviews(NamedTuple):
    """What the reviews found, each by the name of its game."""

    accuracy: dict[str, float]
    errors: dict[str, Errors]


def _reviews(fields: Fields) -> _Reviews:
    percent: Any = Annotated[float, Between(0, 100)]
    return _Reviews(table(fields, "accuracy", percent), table(fields, "errors", Errors))


def _best_scores(fields: Fields) -> dict[str, int]:
    """The first frame shows the best score, so pydantic's core alone checks these."""
    from pydantic_core import SchemaValidator
    from pydantic_core import core_schema as schema

    scores = schema.dict_schema(schema.str_schema(), schema.int_schema(ge=0, le=10**12))
    file = schema.typed_dict_schema({"scores": schema.typed_dict_field(scores, required=False)})
    return dict(validated(SchemaValidator(file), fields).get("scores", {}))


_BEST = Document(locations.best_scores, "best", _best_scores)
# Version 2 adds the errors, version 3 their scale, and version 4 their costs.
_REVIEWS = Document(locations.reviews, "reviews", _reviews, version=4)


def best(variant: str) -> int:
    """The best unaided score under the rules that have this `key`; 0 if there is none."""
    return _BEST.read().get(variant, 0)


def raise_best(variant: str, score: int) -> int:
    """Store a score if it is the best so far, and give the best."""
    with _BEST.changing() as fields:
        highest = max(_best_scores(fields).get(variant, 0), score)
        fields.setdefault("scores", {})[variant] = highest
    return highest


def set_best(variant: str, score: int) -> None:
    """Store a best score, even a lower one."""
    with _BEST.changing() as fields:
        fields.setdefault("scores", {})[variant] = score


def accuracies() -> dict[str, float]:
    """The accuracy of each reviewed game, by its name."""
    return _REVIEWS.read().accuracy


def errors() -> dict[str, Errors]:
    """The errors of each reviewed game, by its name."""
    return _REVIEWS.read().errors


def note_review(name: str, accuracy: float, counted: Errors | None) -> None:
    """Store what a game's review found, in place of any earlier one."""
    with _REVIEWS.changing() as fields:
        fields.setdefault("accuracy", {})[name] = float(accuracy)
        fields.setdefault("errors", {}).pop(name, None)
        if counted is not None:
            fields["errors"][name] = dict(vars(counted))


def forget_review(name: str) -> None:
    with _REVIEWS.changing() as fields:
        fields.setdefault("accuracy", {}).pop(name, None)
        fields.setdefault("errors", {}).pop(name, None)

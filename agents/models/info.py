"""What a model file says of itself."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from tui2048.engine.errors import InputError
from tui2048.engine.files import typed_field

from ..stats import Summary
from ..training.recipe import Recipe


@dataclass(frozen=True)
class ModelInfo:
    """How a model was made, over all its runs."""

    recipe: Recipe
    total_games: int = 0
    total_moves: int = 0
    total_seconds: float = 0.0
    #: A summary of each 1,000 games. The last of a run may hold fewer.
    history: tuple[Summary, ...] = ()
    #: The games or minutes that an interrupted run had left.
    unspent: Mapping[str, Any] | None = None

    def to_text(self) -> str:
        return json.dumps(asdict(self), separators=(",", ":"))

    @classmethod
    def from_text(cls, text: str) -> "ModelInfo":
        try:
            stored = json.loads(text)
            recipe = Recipe().changed(stored["recipe"])
            recipe.changed(stored["unspent"] or {})
            return cls(
                recipe,
                typed_field(stored, "total_games", int),
                typed_field(stored, "total_moves", int),
                typed_field(stored, "total_seconds", float),
                tuple(map(Summary.from_json, stored["history"])),
                stored["unspent"],
            )
        except InputError:
            raise
        except (
            ValueError,
            LookupError,
            TypeError,
            AttributeError,
            ArithmeticError,
            RecursionError,
        ):
            raise InputError("its description is damaged.") from None

"""What a model file says of itself."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from itertools import accumulate
from typing import Any

from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import InputError
from tui2048.engine.support.files import parse_json
from tui2048.engine.support.stored import Amount, Count, Share, checked

from ..measuring.summary import Summary
from ..recipes.kinds import make_recipe
from ..recipes.recipe import Recipe

#: The names of a learner's measures, which become headings and the names of files.
MEASURE_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,31}")
#: An entry of a log as files hold it: `steps`, and the mean of each measure.
StoredLogEntry = dict[str, float | None]
MOST_ENTRIES = 20_000
#: A model of up to `FEW_GAMES` games keeps the result of each, and its curve has about `FEW_POINTS`
#: points.
FEW_GAMES, FEW_POINTS = 2000, 20


@dataclass(frozen=True)
class Best:
    """The checkpoint that is kept: when it was taken, and how the games before it went."""

    games: Count
    wins: Share
    mean: Amount = 0.0
    #: The number of those games. Format 1 has neither this nor the mean.
    sample: Count = 1000


@dataclass(frozen=True)
class LogEntry:
    """The means of what a learner measured, such as its loss, in the steps since the last entry."""

    steps: int
    means: Mapping[str, float]

    def to_json(self) -> dict[str, float]:
        return {"steps": self.steps, **self.means}

    @classmethod
    def from_json(cls, stored: StoredLogEntry) -> "LogEntry":
        means = {name: mean for name, mean in stored.items() if mean is not None}
        steps = means.pop("steps", -1)
        if not (0 <= steps < 1e15 and all(map(MEASURE_NAME.fullmatch, means))):
            raise InputError("its field 'log' is not valid.")
        return cls(int(steps), means)


def measures_in(log: Iterable[LogEntry]) -> list[str]:
    """The names of all that a log holds."""
    return list(dict.fromkeys(name for entry in log for name in entry.means))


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
    #: Set when the best checkpoint is kept beside the latest.
    best: Best | None = None
    #: The steps of a DQN or of a person's own learner, and its log of them.
    total_steps: int = 0
    log: tuple[LogEntry, ...] = ()
    #: The score and top tile of every game, while there are few.
    results: tuple[tuple[int, int], ...] = ()

    def require_variant(self, variant: Variant, name: str) -> None:
        """Refuse rules of another variant or size than the model's.

        Other spawn odds and goals are allowed.
        """
        trained = self.recipe.rules
        if trained.name != variant.name:
            raise InputError(f"The model {name} plays {trained.name}, not {variant.name}.")
        if trained.size != variant.size:
            raise InputError(f"The model {name} was trained on {trained.size}, not {variant.size}.")

    def curve(self) -> list[dict[str, Any]]:
        """Its learning curve: the `blocks`, or smaller ones for a model of few games."""
        if not self.results:
            return self.blocks()
        size = -(-len(self.results) // FEW_POINTS)
        parts = (self.results[at : at + size] for at in range(0, len(self.results), size))
        history = tuple(Summary.of(*zip(*part, strict=True)) for part in parts)
        return replace(self, history=history).blocks()

    def blocks(self) -> list[dict[str, Any]]:
        """The history as it is usually reported. `games` counts from the model's first."""
        variant = self.recipe.rules
        totals = accumulate(block.games for block in self.history)
        return [
            {
                "games": total,
                "mean": block.mean,
                "ci95": block.ci95,
                "max": block.max,
                "reach": block.reach(variant),
                "ended": block.ended_on(),
                "td_error": block.td_error,
                "moves": block.moves,
                "seconds": block.seconds,
            }
            for total, block in zip(totals, self.history, strict=True)
        ]

    def to_text(self) -> str:
        """The description as JSON.

        A very long history is coarsened, so that the header stays within its limit.
        """
        history, log = self.history, self.log
        while len(history) > MOST_ENTRIES:
            history = tuple(
                Summary.joined(history[at : at + 2]) for at in range(0, len(history), 2)
            )
        while len(log) > MOST_ENTRIES:
            log = log[::-2][::-1]
        stored = asdict(replace(self, history=history, log=()))
        stored["log"] = [entry.to_json() for entry in log]
        return json.dumps(stored, separators=(",", ":"))

    @classmethod
    def from_text(cls, text: str) -> "ModelInfo":
        """The inverse of `to_text`."""
        stored = checked(_StoredInfo, parse_json(text))
        if (stored.recipe.get("agent"), stored.recipe.get("state")) == ("ntuple", "before"):
            stored.recipe.setdefault("value_lost", False)  # The only rule before format 4.
        recipe = make_recipe(stored.recipe)
        recipe.changed(stored.unspent or {})  # This refuses a budget that makes no sense.
        # Earlier releases gave a single game an interval of 0.
        history = tuple(
            block if block.games > 1 else replace(block, ci95=None) for block in stored.history
        )
        log = tuple(map(LogEntry.from_json, stored.log))
        fields: dict[str, Any] = {"recipe": recipe, "history": history, "log": log}
        return cls(**vars(stored) | fields)


@dataclass
class _StoredInfo:
    """A `ModelInfo` as a file has it."""

    recipe: dict[str, Any]
    total_games: Count
    total_moves: Count
    total_seconds: Amount
    history: tuple[Summary, ...]
    unspent: dict[str, Any] | None
    best: Best | None = None
    total_steps: Count = 0
    log: tuple[StoredLogEntry, ...] = ()
    results: tuple[tuple[Count, Count], ...] = ()

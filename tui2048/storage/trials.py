"""The finished runs of comparisons, so that an interrupted one goes on where it stopped.

A file's name is a digest of the run, and then one of the code that made it. Those of format 1 have
no second part. They stay where they are, and are not reused, since nothing says what trained them.
"""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Annotated, Any

from tui2048.agents.models.info import LogEntry, StoredLogEntry
from tui2048.agents.training.curve import Point, Scores
from tui2048.agents.training.trial import Trial, TrialResult, code_version
from tui2048.engine.board import Board
from tui2048.engine.support.errors import DamagedError, InputError, NewerFormatError
from tui2048.engine.support.files import read_json, write_json
from tui2048.engine.support.stored import Amount, Between, Count, checked

from . import locations
from .guard import set_aside

#: Version 2 adds the curve, the best board and the code.
#: Version 3 adds the score of each training game, and the log.
FORMAT_VERSION = 3


def keep(trial: Trial, result: TrialResult) -> None:
    """Store a result, without any model."""
    locations.trials().mkdir(parents=True, exist_ok=True)
    stored = {**asdict(trial), **vars(result), "curve": list(map(list, result.curve))}
    stored |= {"training_scores": result.training_scores.values}
    stored |= {"stride": result.training_scores.stride}
    stored |= {"log": [entry.to_json() for entry in result.log]}
    del stored["model"], stored["keeps_model"]
    write_json(_path(trial, result.code), "trial", FORMAT_VERSION, stored)


def kept(trial: Trial, code: str | None = None) -> TrialResult | None:
    """The result that some code, by default this, gave for a trial."""
    path = _path(trial, code or code_version())
    try:
        return _result(trial, read_json(path, "trial", FORMAT_VERSION))
    except FileNotFoundError:
        return None
    except NewerFormatError:
        raise
    except InputError as error:
        set_aside(DamagedError(path, f"A finished run can't be read: {error}"))
        return None


def is_kept_from_other_code(trial: Trial) -> bool:
    """Whether a trial that is not `kept` has been run before."""
    return any(locations.trials().glob(f"{key(trial)}*.json"))


def key(trial: Trial) -> str:
    """A digest of all that a result depends on, but for the code."""
    # Settings at their defaults are left out, so that adding a setting keeps the old names.
    plain = asdict(type(trial.recipe)())
    settings = {name: value for name, value in asdict(trial.recipe).items() if value != plain[name]}
    text = json.dumps([settings, trial.seed, trial.eval_games], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:24]


@dataclass
class _Stored:
    """A result as its file has it."""

    scores: list[Count]
    top_tiles: list[Count]
    seconds: Amount
    moves: Count
    peak_bytes: Count
    curve: list[Point]
    best_board: list[int]
    code: str
    training_scores: list[Count] = field(default_factory=list)
    stride: Annotated[int, Between(1, 10**12)] = 1
    log: list[StoredLogEntry] = field(default_factory=list)


def _result(trial: Trial, fields: dict[str, Any]) -> TrialResult:
    stored = checked(_Stored, fields)
    if not len(stored.scores) == len(stored.top_tiles) == trial.eval_games:
        raise InputError("some of its games are missing.")
    return TrialResult(
        stored.scores,
        stored.top_tiles,
        stored.seconds,
        stored.moves,
        stored.peak_bytes,
        stored.curve,
        Scores(stored.training_scores, stored.stride),
        list(map(LogEntry.from_json, stored.log)),
        Board.from_tiles(stored.best_board, trial.recipe.rules).tiles,
        stored.code,
    )


def _path(trial: Trial, code: str) -> Path:
    return locations.trials() / f"{key(trial)}-{code}.json"

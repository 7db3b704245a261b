"""The finished runs of comparisons, so that an interrupted one goes on where it stopped.

A file's name is a digest of the run, and then one of the code that made it. Those of format 1 have
no second part. They stay where they are, and are not reused, since nothing says what trained them.
"""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tui2048.agents.models.info import LogEntry
from tui2048.agents.training.curve import Point, Scores
from tui2048.agents.training.trial import Trial, TrialResult, code_version
from tui2048.engine.board import Board
from tui2048.engine.errors import DamagedError, InputError, NewerFormatError
from tui2048.engine.files import read_json, typed_field, write_json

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


def _result(trial: Trial, stored: dict[str, Any]) -> TrialResult:
    scores, top_tiles, curve, board = (
        typed_field(stored, name, list) for name in ("scores", "top_tiles", "curve", "best_board")
    )
    for numbers in (scores, top_tiles):
        if len(numbers) != trial.eval_games or any(type(n) is not int for n in numbers):
            raise InputError("its games are damaged.")
    return TrialResult(
        scores,
        top_tiles,
        typed_field(stored, "seconds", float),
        typed_field(stored, "moves", int),
        typed_field(stored, "peak_bytes", int),
        list(map(_point, curve)),
        *_of_training(stored),
        Board.from_tiles(board, trial.recipe.rules).tiles,
        typed_field(stored, "code", str),
    )


def _of_training(stored: dict[str, Any]) -> tuple[Scores, list[LogEntry]]:
    """The training scores and the log, which format 2 lacks."""
    try:
        scores = [int(score) for score in stored.get("training_scores", ())]
        log = [LogEntry.from_json(entry) for entry in stored.get("log", ())]
        return Scores(scores, max(int(stored.get("stride", 1)), 1)), log
    except (ValueError, LookupError, TypeError, ArithmeticError):
        raise InputError("its record of the training is damaged.") from None


def _point(stored: Any) -> Point:
    is_whole = type(stored) is list and len(stored) == len(Point._fields)
    if not (is_whole and all(type(n) in (int, float) and 0 <= n < 1e30 for n in stored)):
        raise InputError("its curve is damaged.")
    return Point(*stored)


def _path(trial: Trial, code: str) -> Path:
    return locations.trials() / f"{key(trial)}-{code}.json"

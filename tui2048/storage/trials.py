"""The finished runs of comparisons, so that an interrupted one goes on where it stopped."""

import hashlib
import json
from dataclasses import asdict, fields
from pathlib import Path
from typing import get_origin

from tui2048.agents.training.trial import Trial, TrialResult
from tui2048.engine.errors import DamagedError, InputError, NewerFormatError
from tui2048.engine.files import read_json, typed_field, write_json

from . import locations
from .guard import set_aside

FORMAT_VERSION = 1


def keep(trial: Trial, result: TrialResult) -> None:
    locations.trials().mkdir(parents=True, exist_ok=True)
    write_json(_path(trial), "trial", FORMAT_VERSION, {**asdict(trial), **asdict(result)})


def kept(trial: Trial) -> TrialResult | None:
    path = _path(trial)
    try:
        stored = read_json(path, "trial", FORMAT_VERSION)
        kinds = {field.name: get_origin(field.type) or field.type for field in fields(TrialResult)}
        result = TrialResult(**{name: typed_field(stored, name, kinds[name]) for name in kinds})  # type: ignore[arg-type]
        for numbers in (result.scores, result.top_tiles):
            if len(numbers) != trial.eval_games or any(type(n) is not int for n in numbers):
                raise InputError("its games are damaged.")
    except FileNotFoundError:
        return None
    except NewerFormatError:
        raise
    except InputError as error:
        set_aside(DamagedError(path, f"A finished run can't be read: {error}"))
        return None
    return result


def _path(trial: Trial) -> Path:
    # Settings at their defaults are left out, so that adding a setting keeps the old names.
    recipe = trial.recipe
    settings = {
        f.name: getattr(recipe, f.name)
        for f in fields(recipe)
        if getattr(recipe, f.name) != f.default
    }
    key = json.dumps([settings, trial.seed, trial.eval_games], sort_keys=True)
    return locations.trials() / f"{hashlib.sha256(key.encode()).hexdigest()[:24]}.json"

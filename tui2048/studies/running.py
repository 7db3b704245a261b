"""Getting the result of every run of a study: from those that were kept, or by making it."""

import re
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from statistics import fmean

from tui2048.agents.training.sweep import Finished
from tui2048.agents.training.trial import Run, Trial, TrialResult, code_version
from tui2048.engine.support.errors import counted
from tui2048.engine.support.files import replacing
from tui2048.storage import catalogue, trials
from tui2048.storage.store import MODELS

from .plan import Entrant
from .results import Standing

_LONGEST_LABEL = 40


def standings(
    entrants: Sequence[Entrant],
    make: Callable[[list[Run]], Finished],
    on_progress: Callable[[str, int, float, int, int], None],
    say: Callable[[str], None],
) -> list[Standing]:
    """The results of a study. Kept runs are reused, and `make` does the others, each of which is
    kept at once.

    `on_progress` then gets the run's label, seed and mean, and how many of how many are done.
    """
    labels: dict[Run, str] = {run: entrant.label for entrant in entrants for run in entrant.runs}
    models = {run: _model_name(run, label) for run, label in labels.items() if _keeps_model(run)}
    results = _kept(labels, models, say)
    reused = set(results)
    if left := [run for run in labels if run not in results]:
        try:
            with closing(make(left)) as finished:
                for run, result in finished:
                    if result.model is not None:
                        _keep_model(models[run], result.model)
                    results[run] = result = replace(result, model=None)
                    if isinstance(run, Trial):
                        trials.keep(run, result)
                    mean = fmean(result.scores)
                    on_progress(labels[run], run.seed, mean, len(results), len(labels))
        except KeyboardInterrupt as interrupt:
            kept = sum(isinstance(run, Trial) for run in results)
            interrupt.add_note(f"Stopped, with {kept} of {len(labels)} runs kept.")
            raise
    return [
        Standing(
            entrant,
            [results[run] for run in entrant.runs],
            [run.seed for run in entrant.runs if run in reused],
            [models[run] for run in entrant.runs if run in models],
        )
        for entrant in entrants
    ]


def _kept(
    labels: dict[Run, str], models: dict[Run, str], say: Callable[[str], None]
) -> dict[Run, TrialResult]:
    """The results that this same code gave earlier.

    If models are wanted, a result counts only if its model is still there.
    """
    present = {path.stem for path in catalogue.all_models()}
    found, seeds, outdated = dict[Run, TrialResult](), dict[str, list[int]](), 0
    for run, label in labels.items():
        if not isinstance(run, Trial) or (run in models and models[run] not in present):
            continue
        if (result := trials.kept(run)) is None:
            outdated += trials.is_kept_from_other_code(run)
        else:
            found[run] = result
            seeds.setdefault(label, []).append(run.seed)
    for label, numbers in seeds.items():
        word = "seeds" if len(numbers) > 1 else "seed"
        say(f"Reusing {label}, {word} {', '.join(map(str, numbers))}.")
    if outdated:
        say(f"Other code trained {counted(outdated, 'kept run')}, which will be made again.")
    return found


def _keeps_model(run: Run) -> bool:
    return isinstance(run, Trial) and run.keeps_model


def _model_name(run: Run, label: str) -> str:
    """The name for a run's model.

    It ends in a digest of the run and the code, so that no two are alike.
    """
    assert isinstance(run, Trial)
    stem = re.sub(r"[^A-Za-z0-9.]+", "-", label)[:_LONGEST_LABEL]
    return f"{stem}-seed{run.seed}-{trials.key(run)[:4]}{code_version()[:4]}"


def _keep_model(name: str, content: bytes) -> None:
    """Store a run's model. One of that name stays, since it may have been trained further."""
    if name not in MODELS.names():
        with MODELS.claim(name) as claimed, replacing(claimed.path) as file:
            file.write(content)

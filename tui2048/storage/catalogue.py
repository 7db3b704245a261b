"""Models by name: the bundled ones, and those that the user trained."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from tui2048.agents.amateur.levels import USUAL_LEVEL
from tui2048.agents.base import NotCoveredError
from tui2048.engine.rules.variant import USUAL, Variant
from tui2048.engine.support.errors import (
    DamagedError,
    ForeignFileError,
    InputError,
    excerpt,
    unknown_format,
)
from tui2048.engine.support.files import patiently

from . import locations, settings
from .guard import log, set_aside
from .store import MODELS, Claim, may_be_ours


def all_models() -> list[Path]:
    """The bundled players, the bundled amateurs, and then the user's own."""
    bundled = MODELS.bundled()
    bundled.sort(key=lambda path: len(path.stem) if path.stem.startswith("amateur") else 0)
    return bundled + MODELS.users()


def find(name_or_path: str) -> Path:
    """The file of a model, given its name or its path."""
    if (path := MODELS.locate(name_or_path)) not in MODELS.all():
        _refuse_foreign(path)
        _refuse_code(path)
    return path


def _refuse_foreign(path: Path) -> None:
    """Refuse another program's file, and say how to import it if that can be done."""
    from tui2048.agents.ntuple import foreign

    if (found := foreign.format_of(path)) is not None:
        raise ForeignFileError(
            f"{path} holds {found.name}. `tui2048 models import` makes a model of them."
        )
    if not may_be_ours(path):
        raise unknown_format(path, foreign.NAMES)


def _refuse_code(path: Path) -> None:
    """Refuse a model from elsewhere that holds code: a person's own learner or rule."""
    from tui2048.agents.models.file import read_info

    try:
        recipe = read_info(path).recipe
    except InputError:  # A model that can't be read is reported by whoever opens it next.
        return
    if recipe.code_path:
        raise InputError(
            f"The model {path.stem} would run code, from {excerpt(recipe.code_path, 200)}. "
            f"If you trust whoever made it, copy the model into {locations.models()}."
        )


def in_use(variant: str, kind: str | None = None) -> Path:
    """The model that gives hints: the chosen one if it is of that kind, or else a bundled one."""
    if (chosen := settings.chosen_model(variant)) is not None:
        from tui2048.agents.models.file import read_info

        try:
            if kind in (None, read_info(path := find(chosen)).recipe.agent):
                return path
        except DamagedError as error:
            set_aside(error)
        except InputError as error:
            log.warning("The model chosen for hints can't be used. %s", error)
    return bundled(variant, kind)


def serving(variant: Variant, kind: str | None = None) -> Path:
    """The model to play by: the one `in_use`, or else the user's latest of this kind for these
    rules.
    """
    if (path := in_use(variant.board_key, kind)).is_file():
        return path
    from tui2048.agents.models.file import read_info

    users = MODELS.users() if kind else []
    for path in sorted(users, key=lambda file: file.stat().st_mtime_ns, reverse=True):
        with suppress(InputError):
            recipe = read_info(path).recipe
            if (recipe.agent, recipe.rules.board_key) == (kind, variant.board_key):
                return path
    flags = f"--agent {kind or 'ntuple'} --variant {variant.name} --size {variant.size}"
    advice = f"`tui2048 train {flags}` makes one" if variant.size.is_small else "Use expectimax"
    raise NotCoveredError(
        f"There is no {kind or 'chosen'} model for {variant.name} on {variant.size}. {advice}."
    )


def bundled(variant: str, kind: str | None = None) -> Path:
    """Where the package has its model of some kind for a `board_key`, if it has one."""
    name = f"{'dqn' if kind == 'dqn' else 'coach'}-{variant}"
    if (kind, variant) == ("amateur", USUAL.board_key):
        name = f"amateur-{USUAL_LEVEL}"
    return locations.bundled_models() / f"{name}{MODELS.suffix}"


def late_model(rules: Variant) -> Path | None:
    """The coach's model for the late game; None under rules that its tables don't cover."""
    is_usual = (rules.board_key, rules.large_spawn) == (USUAL.board_key, USUAL.large_spawn)
    return locations.bundled_models() / f"coach-block{MODELS.suffix}" if is_usual else None


def use(path: Path, variant: str) -> None:
    """Choose the model that gives hints in a variant and size, named by its `board_key`."""
    settings.choose_model(variant, path.stem if path in all_models() else str(path))


def claim_existing(name: str | None) -> Claim:
    """Reserve one of the user's models, to change it. With no name, take the latest."""
    users = {path.stem: path for path in MODELS.users()}
    if name is None:
        if not users:
            raise InputError("There is no model to resume. `tui2048 train` makes one.")
        name = max(users, key=lambda stem: users[stem].stat().st_mtime_ns)
    if name not in users:
        raise InputError(
            f"You have no model named {excerpt(name)}; `tui2048 models` lists them. "
            "A bundled model can't be changed, but `tui2048 models import` makes a copy that can."
        )
    return MODELS.claim(name, may_exist=True)


def remove(claimed: Claim) -> None:
    patiently(claimed.path.unlink)
    settings.forget_model(claimed.name)

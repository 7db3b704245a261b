"""Models by name: the bundled ones, and those that the user trained."""

from __future__ import annotations

import itertools
import re
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from tui2048.agents.amateur.levels import USUAL_LEVEL
from tui2048.agents.base import NotCoveredError
from tui2048.engine.errors import (
    DamagedError,
    ForeignFileError,
    InputError,
    excerpt,
    unknown_format,
)
from tui2048.engine.files import patiently, replacing
from tui2048.engine.rules import USUAL, Variant

from . import locations, settings
from .guard import claim, log, set_aside, sweep

if TYPE_CHECKING:
    from filelock import BaseFileLock

SUFFIX = ".safetensors"
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")
#: Refused on every system, so that a data directory can move to any.
_RESERVED = re.compile(r"(?:CON|PRN|AUX|NUL|COM[0-9]|LPT[0-9])(?:\..*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Claim:
    """The sole right to write a model or a table, until `lock` is released."""

    path: Path
    lock: BaseFileLock

    @property
    def name(self) -> str:
        return self.path.stem


def all_models() -> list[Path]:
    """The bundled players, the bundled amateurs, and then the user's own."""
    bundled = _models_in(locations.bundled_models())
    bundled.sort(key=lambda path: len(path.stem) if path.stem.startswith("amateur") else 0)
    return bundled + _models_in(locations.models())


def is_bundled(path: Path) -> bool:
    return path.parent == locations.bundled_models()


def find(name_or_path: str) -> Path:
    """The file of a model, given its name or its path."""
    known = all_models()
    if (path := find_among(known, name_or_path, "model")) not in known:
        _refuse_foreign(path)
        _refuse_code(path)
    return path


def _refuse_foreign(path: Path) -> None:
    """Another program's file is not damaged, and its owner should hear what can be done with it."""
    from tui2048.agents.ntuple import foreign

    if (found := foreign.format_of(path)) is not None:
        raise ForeignFileError(
            f"{path} holds {found.name}. `tui2048 models import` makes a model of them."
        )
    if not may_be_ours(path):
        raise unknown_format(path, foreign.NAMES)


def may_be_ours(path: Path) -> bool:
    """Whether a file starts as our models and tables do: with a length, and then JSON."""
    with path.open("rb") as file:
        return locations.is_ours(path) or file.read(9)[8:] == b"{"


def _refuse_code(path: Path) -> None:
    """A model of a person's own learner or rule holds code, so a stranger's is never opened."""
    from tui2048.agents.models.file import read_info

    try:
        recipe = read_info(path).recipe
    except InputError:  # Whoever reads it next says what is wrong.
        return
    if recipe.code_path:
        raise InputError(
            f"The model {path.stem} would run code, from {excerpt(recipe.code_path, 200)}. "
            f"If you trust whoever made it, copy the model into {locations.models()}."
        )


def find_among(paths: list[Path], name_or_path: str, thing: str) -> Path:
    known = {path.stem: path for path in paths}
    if name_or_path in known:
        return known[name_or_path]
    try:
        if (path := Path(name_or_path).expanduser()).is_file():
            return path.absolute()
    except (OSError, RuntimeError):
        pass
    raise InputError(
        f"There is no {thing} or {thing} file {excerpt(name_or_path, 80)}. "
        f"`tui2048 {thing}s` lists the {thing}s."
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
    """`in_use`. Where there is none, an agent that is asked for by name gets the latest model."""
    if (path := in_use(variant.board_key, kind)).is_file():
        return path
    from tui2048.agents.models.file import read_info

    own = _models_in(locations.models()) if kind else []
    for path in sorted(own, key=lambda each: each.stat().st_mtime_ns, reverse=True):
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
    return locations.bundled_models() / f"{name}{SUFFIX}"


def late_model(rules: Variant) -> Path | None:
    """The coach's for the late game. It needs the bundled tables, which hold for the usual odds."""
    is_usual = (rules.board_key, rules.large_spawn) == (USUAL.board_key, USUAL.large_spawn)
    return locations.bundled_models() / f"coach-block{SUFFIX}" if is_usual else None


def use(path: Path, variant: str) -> None:
    """Choose the model that gives hints in a variant and size, named by its `board_key`."""
    settings.choose_model(variant, path.stem if path in all_models() else str(path))


def check_name(name: str, thing: str) -> None:
    if not _NAME.fullmatch(name):
        raise InputError(
            f"{excerpt(name)} can't name a {thing}. Use up to 64 letters, digits, '.', '_' "
            "and '-', starting with a letter or digit."
        )
    if _RESERVED.fullmatch(name):
        raise InputError(f"{excerpt(name)} can't name a {thing}: Windows keeps it for a device.")


def claim_new(name: str | None, stem: str = "model", advice: str = "") -> Claim:
    """Reserve a name that no model has. With no name, take the first free of stem-1, stem-2, …"""
    sweep(locations.models())
    if name is None:
        numbered = (_claim_unused(f"{stem}-{number}") for number in itertools.count(1))
        return next(filter(None, numbered))
    check_name(name, "model")
    if claimed := _claim_unused(name):
        return claimed
    raise InputError(f"The name {name} is taken. Choose another{advice}.")


def claim_existing(name: str | None) -> Claim:
    """Reserve one of the user's models, to change it. With no name, take the latest."""
    sweep(locations.models())
    own = {path.stem: path for path in _models_in(locations.models())}
    if name is None:
        if not own:
            raise InputError("There is no model to resume. `tui2048 train` makes one.")
        name = max(own, key=lambda each: own[each].stat().st_mtime_ns)
    if name not in own:
        raise InputError(
            f"You have no model named {excerpt(name)}; `tui2048 models` lists them. "
            "A bundled model can't be changed, but `tui2048 models import` makes a copy that can."
        )
    if lock := claim(own[name]):
        return Claim(own[name], lock)
    raise InputError(f"The model {name} is being trained by another process.")


def add(source: Path, name: str) -> Path:
    """Copy a model file into the data directory, under a name that is free."""
    return copy_into(claim_new(name, advice=" with --name"), source)


def copy_into(claimed: Claim, source: Path) -> Path:
    """Fill a claimed file, and release it."""
    try:
        with source.open("rb") as original, replacing(claimed.path) as copy:
            shutil.copyfileobj(original, copy)
    finally:
        claimed.lock.release()
    return claimed.path


def remove(claimed: Claim) -> None:
    patiently(claimed.path.unlink)
    settings.forget_model(claimed.name)


def _claim_unused(name: str) -> Claim | None:
    path = locations.models() / f"{name}{SUFFIX}"
    lock = claim(path)
    if lock is None:
        return None
    # Some file systems ignore case.
    if name.lower() in {model.stem.lower() for model in all_models()}:
        lock.release()
        return None
    return Claim(path, lock)


def _models_in(folder: Path) -> list[Path]:
    return named_files(folder, SUFFIX)


def named_files(folder: Path, suffix: str) -> list[Path]:
    return sorted(path for path in folder.glob(f"*{suffix}") if _NAME.fullmatch(path.stem))

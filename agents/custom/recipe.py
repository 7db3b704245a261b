"""The settings of a run of a person's own learner."""

import hashlib
import inspect
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Self

from tui2048.engine.support.checks import check_kind, read_as
from tui2048.engine.support.errors import InputError, excerpt

from ..recipes.recipe import ANY_LENGTH, Recipe
from ..recipes.setting import setting
from .plugins import loading, named
from .running import run
from .source import Source, warn_if_changed

#: Settings that our learners have. A person's own learner has one only if it declares it.
_UNUSED = ("cap", "state", "discount", "horizon", "simulations")
_KINDS = (bool, int, float, str)


@dataclass(frozen=True)
class OwnRecipe(Recipe):
    """The settings of a learner that a person wrote, and its source."""

    agent: str = "own"
    rate: float = 0.001
    #: As `FILE.py:CLASS`, with the file's whole path.
    learner: str = ""
    #: A digest of that file when the run began. A model of format 3 has this, and no source.
    digest: str = ""
    side_by_side: int = setting(64, within=(1, 65_536), called="The games side by side")
    #: The settings that the class declares, as keywords of its `__init__`.
    set: dict[str, Any] = field(default_factory=dict, hash=False)

    FIXED: ClassVar[tuple[str, ...]] = (*Recipe.FIXED, "learner")

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in _UNUSED:
            if getattr(self, name) != getattr(Recipe, name):
                raise InputError(f"This learner takes no --{name}: its `__init__` declares none.")

    @property
    def code(self) -> tuple[dict[str, str], dict[str, Any]]:
        """All that the learner is built from."""
        return self.source, self.set

    @property
    def code_path(self) -> str:
        return self.learner.rpartition(":")[0]

    @property
    def network_name(self) -> str:
        return self.learner.rpartition(":")[2]

    @property
    def array_bytes(self) -> int:
        """0, since only the person's learner knows how much memory it takes."""
        return 0

    @property
    def array_sizes(self) -> dict[str, int]:
        return dict.fromkeys(("weights", "best"), ANY_LENGTH)

    @property
    def settings_used(self) -> dict[str, Any]:
        left_out = (*_UNUSED, "set")
        used = super().settings_used
        return {name: value for name, value in used.items() if name not in left_out} | self.set

    def resumed(self, changes: Mapping[str, Any]) -> Self:
        """The recipe for a resumed run. It keeps its source, unless the learner is named again."""
        if "learner" in changes:
            return super().resumed(_with_own(_with_source(changes), self.set))
        warn_if_changed(self.code_path, self.source)
        kept = {"learner": self.learner, "source": self.source}
        return super().resumed(_with_own(kept | dict(changes), self.set))

    @classmethod
    def fitted(cls, settings: Mapping[str, Any], chosen: Collection[str]) -> dict[str, Any]:
        """The settings with the learner's source, and with its own settings gathered in `set`."""
        if not settings.get("learner"):
            return dict(settings)
        return _with_own(_with_source(settings), {})


def digest_of(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()[:12]


def _with_source(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings with the learner's whole path and its source, as they are now."""
    file, _, name = str(settings["learner"]).rpartition(":")
    if not file.endswith(".py"):
        written = excerpt(settings["learner"], 80)
        raise InputError(f"Name a learner as FILE.py:CLASS, not {written}.")
    source = Source.read(file)
    found = {"learner": f"{source.path}:{name}", "digest": digest_of(Path(source.path))}
    return {**settings, **found, "source": dict(source.files)}


def _with_own(settings: dict[str, Any], earlier: Mapping[str, Any]) -> dict[str, Any]:
    """The settings, with a value in `set` for each that the learner declares."""
    file, _, name = settings["learner"].rpartition(":")
    check_kind("`set`", settings.get("set"), Mapping, "a table of settings")
    with loading(f"the learner {excerpt(settings['learner'], 200)}"):
        source = Source.of(file, settings["source"]) if settings["source"] else Source.read(file)
        defaults = _declared(named(run(source), name))
    of_the_run = asdict(OwnRecipe()).keys() - set(_UNUSED)
    by_name = {key: settings.pop(key) for key in settings.keys() & defaults.keys() - of_the_run}
    given = {**settings.get("set", {}), **by_name}
    strangers = given.keys() - defaults.keys() | settings.keys() - of_the_run - set(_UNUSED)
    if strangers:
        has = f"It has {', '.join(defaults)}" if defaults else "Its `__init__` declares none"
        raise InputError(f"{name} has no setting {excerpt(min(strangers))}. {has}.")
    kept = {key: earlier[key] for key in earlier.keys() & defaults.keys()}
    read = {key: read_as(type(defaults[key]), key, value) for key, value in given.items()}
    return settings | {"set": defaults | kept | read}


def _declared(learner: Any) -> dict[str, Any]:
    """The keywords that follow `rules` and `seed`, and have a number, text or switch by default."""
    keywords = list(inspect.signature(learner).parameters.values())[2:]
    return {word.name: word.default for word in keywords if type(word.default) in _KINDS}

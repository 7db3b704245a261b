"""What the person has chosen: in the settings screen, and with `models use`."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from tui2048.agents.amateur.levels import LEVELS
from tui2048.agents.base import DEFAULT_THINK_MS, Limit
from tui2048.agents.registry import AGENTS
from tui2048.engine.rules.variant import USUAL, VARIANTS, Variant, get_variant
from tui2048.engine.support.checks import check_choice, read_as
from tui2048.engine.support.errors import InputError

from . import locations
from .documents import Document, Fields
from .guard import log

THEMES = ("dark", "classic", "light", "colour-blind")
KEYBOARDS = ("qwerty", "azerty", "dvorak", "colemak")
#: Who may give hints: "model" for the agent of the model in use, or an agent by name.
HINT_AGENTS = ("model", *AGENTS)
#: The modes of live coaching: none, a grade after each move, or a warning before a mistake.
OFF, GRADES, WARN = COACHING = ("off", "grades", "warn")
LEVEL_CHOICES = ("auto", *map(str, LEVELS), "best")


@dataclass(frozen=True)
class Settings:
    theme: str = "dark"
    animation: bool = True
    variant: str = "2048"
    hint_agent: str = "model"
    think_ms: int = DEFAULT_THINK_MS
    coaching: str = OFF
    size: str = str(USUAL.size)
    large_spawn: float = USUAL.large_spawn
    #: 0 for the usual goal of the size.
    goal: int = 0
    keyboard: str = "qwerty"
    #: For a standard letter, the key that the person presses in its place.
    keys: dict[str, str] = field(default_factory=dict, hash=False)
    #: The level that the person is coached at: one of `LEVEL_CHOICES`.
    level: str = "auto"
    #: Whether hints show the values, model and depth behind them.
    details: bool = False
    #: Whether the person has been offered warnings, which happens once, after a lost game.
    warnings_offered: bool = False

    def __post_init__(self) -> None:
        check_choice("theme", self.theme, THEMES)
        check_choice("variant", self.variant, list(VARIANTS))
        check_choice("hint agent", self.hint_agent, HINT_AGENTS)
        check_choice("keyboard", self.keyboard, KEYBOARDS)
        check_choice("mode of coaching", self.coaching, COACHING)
        check_choice("level", self.level, LEVEL_CHOICES)
        Limit(think_ms=self.think_ms)
        _ = self.rules

    @property
    def chosen_level(self) -> int | str | None:
        """A level's tile, "best", or None to go by the person's games."""
        if self.level == "auto":
            return None
        return int(self.level) if self.level.isdigit() else self.level

    @property
    def rules(self) -> Variant:
        return get_variant(self.variant, self.size, self.large_spawn, self.goal or None)


def of_rules(rules: Variant) -> dict[str, Any]:
    """The settings that choose some rules."""
    return rules.to_json() | {"goal": 0 if rules.goal == rules.usual_goal else rules.goal}


def _settings(fields: Fields) -> Settings:
    """The settings in a file. People edit it by hand, so a bad value costs only its own setting."""
    found = Settings()
    for name in asdict(found):  # The variant and the size come before the goal that they allow.
        if fields.get(name) is not None:
            try:
                found = replace(found, **{name: _value(name, fields[name])})
            except InputError as error:
                _warn(name, error)
    return found


def _value(name: str, stored: Any) -> Any:
    """A stored value as its setting's type. `512` and `"512"` are read alike."""
    kind = type(getattr(Settings(), name))
    if kind is dict:
        return _names(name, stored)
    if name == "coaching" and isinstance(stored, bool):  # Until version 4 this was true or false.
        return GRADES if stored else OFF
    if type(stored) is float and stored.is_integer() and kind is not float:
        stored = int(stored)
    return read_as(kind, name, str(stored) if type(stored) is int and kind is str else stored)


def _names(name: str, stored: Any) -> dict[str, str]:
    """The entries of a table of names that are text."""
    entries = stored if isinstance(stored, dict) else {}
    names = {key: value for key, value in entries.items() if isinstance(value, str)}
    if names != stored:
        _warn(name, InputError('It must be a table of names, such as {"a": "b"}.'))
    return names


def _warn(name: str, error: InputError) -> None:
    log.warning("In %s, '%s' is passed over. %s", locations.settings(), name, error)


# Version 2 adds the size, the spawn odds and the goal, the keys, and more agents.
# Version 3 adds the level and the details, and version 4 two more levels and the warnings.
_DOCUMENT = Document(locations.settings, "settings", parse=dict, version=4)


def load() -> Settings:
    return _settings(_DOCUMENT.read())


def store(**changes: Any) -> None:
    """Change some settings, and leave the others as another window may have set them."""
    with _DOCUMENT.changing() as fields:
        replace(_settings(fields), **changes)
        fields.update(changes)


def chosen_models() -> dict[str, str]:
    """The name or path of each model in use, by the `board_key` of the rules."""
    return _names("models", _DOCUMENT.read().get("models", {}))


def chosen_model(variant: str) -> str | None:
    return chosen_models().get(variant)


def choose_model(variant: str, name_or_path: str) -> None:
    with _DOCUMENT.changing() as fields:
        fields["models"] = _names("models", fields.get("models", {})) | {variant: name_or_path}
        fields["hint_agent"] = "model"


def forget_model(name: str) -> None:
    with _DOCUMENT.changing() as fields:
        chosen = _names("models", fields.get("models", {}))
        fields["models"] = {variant: model for variant, model in chosen.items() if model != name}

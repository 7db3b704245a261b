"""What the person has chosen: in the settings screen, and with `models use`."""

from dataclasses import asdict, dataclass
from typing import Any

from tui2048.agents.base import AGENTS, DEFAULT_THINK_MS, Limit, check_choice
from tui2048.engine.files import typed_field
from tui2048.engine.rules import VARIANTS

from . import locations
from .documents import Document, Fields, table

THEMES = ("dark", "classic", "light", "colour-blind")
#: The agent of the model in use, or one by name.
HINT_AGENTS = ("model", *AGENTS)


@dataclass(frozen=True)
class Settings:
    theme: str = "dark"
    animation: bool = True
    variant: str = "2048"
    hint_agent: str = "model"
    think_ms: int = DEFAULT_THINK_MS
    #: Whether each move is graded as it is played.
    coaching: bool = False

    def __post_init__(self) -> None:
        check_choice("theme", self.theme, THEMES)
        check_choice("variant", self.variant, list(VARIANTS))
        check_choice("hint agent", self.hint_agent, HINT_AGENTS)
        Limit(think_ms=self.think_ms)


def _settings(fields: Fields) -> Settings:
    table(fields, "models", str)
    usual = asdict(Settings())
    return Settings(
        **{name: typed_field(usual | fields, name, type(usual[name])) for name in usual}
    )


_DOCUMENT = Document(locations.settings, "settings", _settings)


def load() -> Settings:
    return _settings(_DOCUMENT.read())


def store(**changes: Any) -> None:
    """Change some settings, and leave the others as another window may have set them."""
    with _DOCUMENT.changing() as fields:
        fields.update(changes)
        _settings(fields)


def chosen_model(variant: str) -> str | None:
    return table(_DOCUMENT.read(), "models", str).get(variant)


def choose_model(variant: str, name_or_path: str) -> None:
    with _DOCUMENT.changing() as fields:
        table(fields, "models", str)[variant] = name_or_path
        fields["hint_agent"] = "model"


def forget_model(name: str) -> None:
    with _DOCUMENT.changing() as fields:
        chosen = table(fields, "models", str)
        fields["models"] = {variant: each for variant, each in chosen.items() if each != name}

"""The flags of `train` and `compare` for the settings that the recipes declare, and their help."""

from __future__ import annotations

from dataclasses import fields
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from typer import Option, Typer
from typer.core import TyperCommand
from typer.main import get_command

from tui2048.agents.registry import LEARNERS
from tui2048.engine.support.errors import InputError, excerpt

from . import options
from .splice import spliced

if TYPE_CHECKING:
    from tui2048.agents.recipes.setting import Setting

#: Keys in a context's `meta`: the words that followed its command, and the settings among them.
WORDS, SETTINGS = "tui2048.words", "tui2048.settings"
_METAVARS: dict[type, str] = {int: "N", float: "X", str: "NAME"}
#: What a beginner needs, in the order that the help gives it.
_FIRST = (
    "preset",
    "list_presets",
    "minutes",
    "games",
    "name",
    "resume",
    "agent",
    "seed",
    "threads",
    "variant",
    "size",
)
#: The presets whose values the help of `train` gives: each flag's is that of the first to have it.
_USUAL_PRESETS = ("default", "dqn-best")

#: Gives a command the settings that have flags in other commands too, as its parameter `shared`.
shared_settings = spliced("shared", options.RULES | options.SEARCH_STYLE, dict)


class Declared(NamedTuple):
    """A setting, with the type of its value and its heading in the help."""

    setting: Setting
    kind: type
    group: str


@cache
def declared() -> dict[str, Declared]:
    """The settings of every learner. Of two with one name, that of the first learner counts."""
    from tui2048.agents.recipes.kinds import recipe_class
    from tui2048.agents.recipes.recipe import Recipe
    from tui2048.agents.recipes.setting import declared_in, kinds_of

    found: dict[str, Declared] = {}
    recipes: list[Any] = [Recipe, *map(recipe_class, LEARNERS)]
    for recipe in recipes:
        for member in fields(recipe):
            setting, kind = declared_in(recipe)[member.name], kinds_of(member.type)[0]
            found.setdefault(member.name, Declared(setting, kind, setting.group or recipe.GROUP))
    return found


@cache
def _flags() -> list[Any]:
    """Typer makes flags only from a function, so they are taken from one that does nothing."""
    wanted = {name: _flag(found) for name, found in declared().items() if found.setting.help}
    about = "A setting of your learner. It may be repeated."
    wanted["set"] = Annotated[list[str] | None, Option(metavar="NAME=VALUE", help=about)]
    stand_in = Typer(add_completion=False, rich_markup_mode=None)
    stand_in.command()(spliced("settings", wanted, dict)(lambda settings: None))
    return list(get_command(stand_in).params)


def _flag(found: Declared) -> Any:
    setting, metavar = found.setting, found.setting.metavar or _METAVARS.get(found.kind)
    option = Option(
        *setting.flags,
        metavar=metavar,
        help=setting.help,
        show_default=False,
        hidden=setting.is_hidden,
    )
    return Annotated[found.kind | None, option]


def _own_settings(words: list[str]) -> dict[str, str]:
    """Each `--set NAME=VALUE`, in one table."""
    for word in words:
        if "=" not in word:
            raise InputError(f"Write --set as NAME=VALUE, such as hidden=64, not {excerpt(word)}.")
    pairs = (word.split("=", 1) for word in words)
    return {name.strip().replace("-", "_"): value for name, value in pairs}


class SettingsCommand(TyperCommand):
    """A command with a flag for each setting. The flags are made only when it is run."""

    def get_params(self, ctx: Any) -> list[Any]:
        return [*super().get_params(ctx), *_flags()]

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta[WORDS] = list(args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        given = {flag.name: ctx.params.pop(flag.name) for flag in _flags()}
        given["set"] = _own_settings(given["set"] or []) or None
        ctx.meta[SETTINGS] = {name: value for name, value in given.items() if value is not None}
        return super().invoke(ctx)

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """List a beginner's flags first, and each learner's under its name."""
        from tui2048.agents.recipes.recipe import OWN_CODE, SEARCH, Recipe

        first, other, is_train = "Common options", "Other options", self.name == "train"
        groups: dict[str, list[tuple[str, str]]] = {first: [], other: [], Recipe.GROUP: []}
        usual = _usual_values() if is_train else {}
        for parameter in sorted(self.get_params(ctx), key=_place if is_train else lambda _: 0):
            if (record := parameter.get_help_record(ctx)) is None:
                continue
            (flag, text), name = record, parameter.name or ""
            if name in usual and "efault" not in text:
                text += f" Default: {usual[name]}."
            if name in _FIRST or name not in declared():
                title = first if name in _FIRST or not is_train else other
            else:
                title = OWN_CODE if name == "set" else declared()[name].group
            groups.setdefault(title, []).append((flag, text))
        for title in sorted(groups, key=lambda title: title == SEARCH):
            if groups[title]:
                with formatter.section(title):
                    formatter.write_dl(groups[title])


def _place(parameter: Any) -> int:
    return _FIRST.index(parameter.name) if parameter.name in _FIRST else len(_FIRST)


def _usual_values() -> dict[str, str]:
    """The value that each setting has in the usual preset of its learner, in words."""
    from tui2048.agents.recipes.recipe import REPLAY
    from tui2048.agents.training.presets import Presets

    values: dict[str, str] = {}
    for preset in reversed(_USUAL_PRESETS):
        for name, value in Presets().recipe(preset, {}).settings.items():
            is_unused = preset == "default" and declared()[name].group == REPLAY
            if value not in (None, "") and not is_unused:
                values[name] = ("on" if value else "off") if type(value) is bool else str(value)
    return values

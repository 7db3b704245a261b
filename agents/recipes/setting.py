"""Declaring a training setting. Its flag, its keyword, its check and its help all follow."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from typing import Any, TypeVar, get_args, get_origin

from tui2048.engine.support.checks import check_choice, check_range
from tui2048.engine.support.errors import InputError, excerpt

T = TypeVar("T")


@dataclass(frozen=True)
class Setting:
    """All that is declared of a setting, but for its default."""

    #: For `--help`. With none the setting has no flag, unless another recipe gives it one.
    help: str = ""
    #: The lowest and the highest number, or the words, that it may be.
    within: tuple[float, float] | None = None
    choices: Sequence[str] = ()
    #: What an error calls it, where its name would not do.
    called: str = ""
    #: What stands for its value in the help, and its flags, where the usual would not do.
    metavar: str = ""
    flags: Sequence[str] = ()
    #: Its heading in the help, if not that of its recipe.
    group: str = ""
    #: Whether the help leaves it out, as it serves only to build the bundled files.
    is_hidden: bool = False

    def check(self, name: str, annotation: Any, value: Any) -> None:
        """Refuse a value of the wrong type, or outside what is declared."""
        kinds, words = kinds_of(annotation), name.replace("_", " ")
        if type(value) not in kinds and not (type(value) is int and float in kinds):
            raise InputError(f"The setting {name} can't be {excerpt(value)}.")
        if self.within is not None:
            check_range(self.called or f"The {words}", value, *self.within)
        if self.choices:
            check_choice(words, value, self.choices)


def setting(default: T, help: str = "", **more: Any) -> T:
    """A field of a recipe. `more` are the other fields of `Setting`."""
    declared = {"setting": Setting(help, **more)}
    return field(default=default, metadata=declared)


def kinds_of(annotation: Any) -> tuple[type, ...]:
    """The classes that a setting's value may have, the usual one first."""
    return (dict,) if get_origin(annotation) is dict else get_args(annotation) or (annotation,)


@cache
def declared_in(recipe: type) -> dict[str, Setting]:
    """The settings of a class of recipes. One that only gets a new default keeps the rest."""
    found: dict[str, Setting] = {}
    for base in filter(is_dataclass, reversed(recipe.__mro__)):
        for member in fields(base):
            found[member.name] = member.metadata.get("setting", found.get(member.name, Setting()))
    return found

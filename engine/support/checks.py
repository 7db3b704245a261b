"""Checks of the settings that a person gives."""

import difflib
import inspect
import os
from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from typing import Any

from .errors import InputError, excerpt

_SWITCHES = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}


def plain(value: Any) -> Any:
    """A NumPy number or array, or a tensor, as Python's own number or lists. Others are kept."""
    return value.tolist() if hasattr(value, "tolist") else value


def whole(name: str, value: Any) -> int:
    """A whole number of any type as an `int`, or a refusal of anything else."""
    number = plain(value)
    if isinstance(number, int) or (isinstance(number, float) and number.is_integer()):
        return int(number)
    raise InputError(f"{name} must be a whole number, not {excerpt(value)}.")


def whole_if_given(name: str, value: Any) -> int | None:
    """`whole`, where None stands for a setting that was left out."""
    return None if value is None else whole(name, value)


def read_as(kind: type, name: str, value: Any) -> Any:
    """A setting as a `bool`, `int`, `float` or `str`. It may be given as text."""
    try:
        if isinstance(value, str):
            return _SWITCHES[value.lower()] if kind is bool else kind(value)
        if type(value) is kind or (kind, type(value)) == (float, int):
            return kind(value)
    except (KeyError, ValueError, OverflowError):
        pass
    wanted = {bool: "on or off", int: "a whole number", float: "a number", str: "text"}[kind]
    raise InputError(f"The setting {name} takes {wanted}, not {excerpt(value)}.")


def check_kind(name: str, value: object, kinds: Any, in_words: str) -> None:
    """Refuse a value that is not an instance of `kinds`.

    None stands for a setting that was left out.
    """
    if value is not None and not isinstance(value, kinds):
        raise InputError(f"{name} must be {in_words}, not {excerpt(value)}.")


def check_callbacks(**callbacks: object) -> None:
    """Refuse, before any work is done, a callback that can't be called."""
    for name, callback in callbacks.items():
        if not callable(callback):
            raise InputError(f"{name} must be a function, not {excerpt(callback)}.")


def check_keywords(function: Callable[..., Any], given: Iterable[str], name: str) -> None:
    """Refuse a keyword that is to be passed on to a function which does not take it."""
    known = list(inspect.signature(function).parameters)
    for keyword in given:
        if keyword not in known:
            close = difflib.get_close_matches(keyword, known, 1)
            advice = f"Did you mean {close[0]}?" if close else f"It takes {', '.join(known)}."
            raise InputError(f"{name} has no option {excerpt(keyword)}. {advice}")


def listed(name: str, values: Any, kinds: Any, in_words: str) -> list[Any]:
    """The items of a list, an array or the like, each of which must be of some classes."""
    if not isinstance(given := plain(values), Iterable) or isinstance(given, str | bytes):
        raise InputError(f"{name} must be a list of {in_words}, not {excerpt(values)}.")
    items = list(map(plain, given))
    for item in items:
        if not isinstance(item, kinds):
            raise InputError(f"{name} must be a list of {in_words}, and {excerpt(item)} is none.")
    return items


def path_text(name: str, value: Any) -> str:
    """A file's name or path as text."""
    if not isinstance(value, str | os.PathLike) or not (text := os.fsdecode(value)):
        raise InputError(f"{name} must be a name or a path, not {excerpt(value)}.")
    return text


def check_range(name: str, value: float | None, low: float, high: float) -> None:
    """Refuse a number outside its range. None stands for a setting that was left out."""
    if value is not None and not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {excerpt(value)}.")
    if value is not None and not low <= value <= high:
        raise InputError(f"{name} must be from {low:,} to the limit of {high:,}, not {value}.")


def check_choice(name: str, value: str | None, choices: Sequence[str]) -> None:
    """Refuse a word that is none of the choices. None stands for a setting that was left out."""
    if value is not None and not (isinstance(value, str) and value in choices):
        raise InputError(f"There is no {name} {excerpt(value)}; choose {', '.join(choices)}.")

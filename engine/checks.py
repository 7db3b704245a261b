"""Checks of the settings that a person gives."""

from collections.abc import Sequence

from .errors import InputError, excerpt


def check_range(name: str, value: float | None, low: float, high: float) -> None:
    """Refuse a number outside its range. None stands for a setting that was left out."""
    if value is not None and not low <= value <= high:
        raise InputError(f"{name} must be from {low:,} to the limit of {high:,}, not {value}.")


def check_choice(name: str, value: str | None, choices: Sequence[str]) -> None:
    """Refuse a word that is none of the choices. None stands for a setting that was left out."""
    if value is not None and value not in choices:
        raise InputError(f"There is no {name} {excerpt(value)}; choose {', '.join(choices)}.")

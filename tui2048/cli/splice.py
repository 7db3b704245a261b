"""Giving a command a whole group of options as one parameter."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

Command = Callable[..., None]


def spliced(
    parameter: str, options: Mapping[str, Any], gather: Callable[..., Any]
) -> Callable[[Command], Command]:
    """Put `options`, annotated types by name, in the place of a command's parameter.

    The parameter gets what `gather` makes of those that were given.
    """

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(**arguments: Any) -> None:
            given = {name: value for name in options if (value := arguments.pop(name)) is not None}
            command(**arguments, **{parameter: gather(**given)})

        keyword = inspect.Parameter.KEYWORD_ONLY
        group = [
            inspect.Parameter(name, keyword, default=None, annotation=kind)
            for name, kind in options.items()
        ]
        listed = [
            original
            for member in inspect.signature(command, eval_str=True).parameters.values()
            for original in (group if member.name == parameter else [member.replace(kind=keyword)])
        ]
        run.__signature__ = inspect.Signature(listed)  # type: ignore[attr-defined]
        run.__annotations__ = {member.name: member.annotation for member in listed}
        return run

    return decorate

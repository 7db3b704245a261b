"""A person's own TD error and gain, compiled from their file."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import Any

from tui2048.engine.support.errors import InputError

from ..custom.plugins import loading
from ..custom.running import imported_by, is_own, run
from ..custom.source import Source

#: The functions that a rule may define, with their parameters and numba's types of those.
_PARTS = {
    "td_error": {"target": "float32", "value": "float32"},
    "gain": {"points": "float32", "empty_cells": "int64", "top_code": "int64"},
}


@dataclass(frozen=True)
class OwnRule:
    """The source of a rule. It is not run until one of its functions is asked for."""

    source: Source

    def defines(self, name: str) -> bool:
        """Whether it has a `td_error`, or a `gain`."""
        return name in vars(self._modules[0])

    def compiled(self, name: str) -> Callable[..., float]:
        """One of the functions that it defines, as a step for kernels."""
        return self._steps[name]

    def check(self) -> None:
        """Refuse a rule that can't be compiled, before a kernel that holds it is."""
        _ = self._steps

    @property
    def constants(self) -> list[Any]:
        """The constants that the rule would be compiled with.

        They are part of a kernel's cache key, since they may come from outside its text.
        """
        return [
            (name, value)
            for module in self._modules
            for name, value in vars(module).items()
            if not (name.startswith("__") or callable(value) or inspect.ismodule(value))
        ]

    @cached_property
    def _modules(self) -> list[ModuleType]:
        """The rule's module, and then those of the person's that it has imported."""
        with loading(f"the rule {self.source.path}"):
            main = run(self.source)
            found = {name: vars(main)[name] for name in _PARTS if name in vars(main)}
            if not found:
                raise InputError(f"it must define {' or '.join(map(_heading, _PARTS))}.")
            for name, function in found.items():
                plain = inspect.unwrap(function)
                is_function = inspect.isfunction(plain)
                if not is_function or plain.__code__.co_argcount != len(_PARTS[name]):
                    raise InputError(f"its {name} must be a function: {_heading(name)}.")
        return [main, *imported_by(main)]

    @cached_property
    def _steps(self) -> dict[str, Callable[..., float]]:
        from numba import NumbaError, types
        from numba.extending import register_jitable

        from tui2048.engine.kernels.compiler import STEP_OPTIONS, step

        for module in self._modules:
            for helper in filter(inspect.isfunction, vars(module).values()):
                if is_own(helper.__module__):
                    register_jitable(**STEP_OPTIONS)(helper)
        steps = {}
        for name in filter(self.defines, _PARTS):
            function = inspect.unwrap(vars(self._modules[0])[name])
            steps[name] = compiled = step(function)
            place = f"{function.__code__.co_filename}, line {function.__code__.co_firstlineno}"
            try:
                compiled.compile(tuple(getattr(types, kind) for kind in _PARTS[name].values()))  # type: ignore[attr-defined]
            except Exception as error:
                if isinstance(error, NumbaError) and error.loc is not None:
                    place = f"{error.loc.filename}, line {error.loc.line}"
                raise InputError(
                    f"Can't compile the rule's {name} ({place}): {_cause(error)} "
                    "A rule can use numbers, `math`, and functions of its own."
                ) from None
            (signature,) = compiled.nopython_signatures  # type: ignore[attr-defined]
            if not isinstance(signature.return_type, types.Float | types.Integer | types.Boolean):
                raise InputError(f"The rule's {name} must always return a number ({place}).")
        return steps


def _heading(name: str) -> str:
    return f"{name}({', '.join(_PARTS[name])})"


def _cause(error: Exception) -> str:
    """The line of numba's long message that says what is wrong."""
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    lines = (line for line in text.splitlines() if line and not line.startswith("Failed in"))
    return next(lines, type(error).__name__).rstrip(".") + "."

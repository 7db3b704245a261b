"""A digest of all the code and constants that go into a kernel, and of nothing else.

It starts at the kernel's function and follows every name that the code mentions, through steps,
intrinsics and plain functions. Of a class it takes the operators, and the members whose names any
of that code mentions. Bytecode holds no comments, and docstrings and line numbers are left out.
So an edit changes the digest only if it could change the kernel. A dataclass that brings code from
elsewhere lists the values in that code as its `constants`.
"""

import ast
import dataclasses
import hashlib
from collections.abc import Iterable, Mapping
from functools import cache, cached_property, partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

#: These files are in every digest. Kernels use them through hooks in numba, which following names
#: would miss.
_COMPILER_FILES = ("compiler.py", "inlining.py", "simd.py")
_PLAIN = (int, float, str, bytes, type(None))


def fingerprint(function: Any, static_arguments: Iterable[Any] = ()) -> str:
    """The digest of a kernel's function, when it is compiled for some static arguments."""
    walk = _Walk({"tui2048", function.__module__.partition(".")[0]})
    walk.visit([function, *static_arguments])
    walk.visit_members()
    return hashlib.sha256("\n".join([_compiler_source(), *walk.found]).encode()).hexdigest()


class _Walk:
    """Describes objects, and all that they lead to, as lines of text in `found`."""

    def __init__(self, packages: set[str]) -> None:
        self.found: list[str] = []
        self._packages = packages
        #: The objects already visited, by id. Holding each object keeps its id from being used
        #: again.
        self._seen: dict[int, tuple[int, Any]] = {}
        self._mentioned: set[str] = set()
        #: For each class and module met: its members that no code has mentioned yet.
        self._waiting: list[dict[str, Any]] = []

    def visit(self, value: Any) -> None:
        if type(value) in _PLAIN:
            self.found.append(repr(value))
        elif isinstance(value, FunctionType | type | ModuleType):
            self._visit_definition(value)
        elif isinstance(value, np.ndarray):
            self.found.append(f"{value.dtype} {value.shape} {value.tobytes().hex()}")
        elif (parts := self._parts(value)) is not None:
            self.visit(type(value))
            self.found.append(f"{len(parts)} parts")
            for part in parts:
                self.visit(part)
        else:
            # Some reprs, such as a lock's, hold an address that differs in each run, so the type is
            # used.
            self.found.append(repr(type(value) if " at 0x" in repr(value) else value))

    def visit_members(self) -> None:
        """Visit the waiting members that are mentioned, until those mention no more."""
        before = None
        while before != len(self.found):
            before = len(self.found)
            for members in self._waiting:
                for name in sorted(members.keys() & self._mentioned):
                    self.visit([name, members.pop(name)])

    def _parts(self, value: Any) -> list[Any] | None:
        """What a container, a wrapped function or one of our own objects consists of."""
        if isinstance(value, tuple | list):
            return list(value)
        if isinstance(value, set | frozenset):
            return sorted(value, key=repr)
        if isinstance(value, Mapping):
            return list(value.items())
        if isinstance(value, property):
            return [value.fget]
        if isinstance(value, cached_property):
            return [value.func]
        if isinstance(value, partial):
            return [value.func, value.args, value.keywords]
        if isinstance(value, MethodType):
            return [value.__func__, value.__self__]
        if hasattr(value, "__wrapped__"):  # a step, an intrinsic, a class method or a cache
            return [value.__wrapped__]
        if not self._is_ours(type(value).__module__):
            return None
        if dataclasses.is_dataclass(value):
            fields = (f for f in dataclasses.fields(value) if f.metadata.get("compiled", True))
            return [getattr(value, field.name) for field in fields] + getattr(
                value, "constants", []
            )
        return [repr(value)] if isinstance(value, _PLAIN) else [vars(value)]

    def _visit_definition(self, value: Any) -> None:
        module = value.__name__ if isinstance(value, ModuleType) else value.__module__
        self.found.append(f"{module}.{getattr(value, '__qualname__', '')}")
        if id(value) in self._seen:
            self.found.append(f"as number {self._seen[id(value)][0]}")
            return
        self._seen[id(value)] = len(self._seen), value
        if not self._is_ours(module):
            return
        if isinstance(value, FunctionType):
            closure = [cell.cell_contents for cell in value.__closure__ or ()]
            self.visit([value.__defaults__, value.__kwdefaults__, closure, vars(value)])
            self._visit_code(value.__code__, value)
            return
        members = dict(vars(value))
        self._waiting.append({name: members[name] for name in members if name[:2] != "__"})
        if isinstance(value, type):
            special = [member for member in members.items() if member[0][:2] == "__"]
            self.visit([value.__bases__, [member for member in special if callable(member[1])]])

    def _visit_code(self, code: CodeType, function: FunctionType) -> None:
        self.visit([code.co_code, code.co_exceptiontable, code.co_names, code.co_varnames])
        self._mentioned.update(code.co_names)
        for constant in code.co_consts:
            if isinstance(constant, CodeType):
                self._visit_code(constant, function)
            elif constant is not None and constant is not function.__doc__:
                self.visit(constant)
                if isinstance(constant, str):  # It may be a name for `getattr`.
                    self._mentioned.add(constant)
        self.visit([function.__globals__.get(name) for name in code.co_names])

    def _is_ours(self, module: str | None) -> bool:
        return str(module).partition(".")[0] in self._packages


@cache
def _compiler_source() -> str:
    """The compiler's own files, without their comments and docstrings."""
    trees = [ast.parse(Path(__file__).with_name(name).read_bytes()) for name in _COMPILER_FILES]
    for node in (node for tree in trees for node in ast.walk(tree)):
        is_definition = isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef)
        if is_definition and ast.get_docstring(node) is not None:  # type: ignore[arg-type]
            del node.body[0]  # type: ignore[attr-defined]
    return "".join(map(ast.dump, trees))

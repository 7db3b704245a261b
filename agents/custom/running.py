"""Running a person's kept source, and saying where in it an error arose."""

import builtins
import importlib
import sys
import traceback
from collections.abc import Mapping, Sequence
from importlib.machinery import ModuleSpec
from itertools import count
from types import ModuleType
from typing import Any

from tui2048.engine.support.errors import describe

from .source import Source

#: Each time a source is run it becomes a new package, so that two versions of a file never get
#: mixed up.
_PACKAGE = "_tui2048_own_"
_runs = count(1)
#: The module name of the first file. Its real name, such as `my-net.py`, may not be a valid one.
_MAIN = "_main"


def run(source: Source) -> ModuleType:
    """The module that the first file makes. Its imports are served from the kept texts."""
    importer = _Importer(source, f"{_PACKAGE}{next(_runs)}")
    sys.meta_path.insert(0, importer)
    return importlib.import_module(f"{importer.package}.{_MAIN}")


def imported_by(main: ModuleType) -> list[ModuleType]:
    """The other modules of a run's source that have been imported so far."""
    prefix = f"{main.__package__}."
    modules = list(sys.modules.items())
    return [module for name, module in modules if name.startswith(prefix) and module is not main]


def is_own(module_name: str | None) -> bool:
    """Whether a module came from a person's source."""
    return str(module_name).startswith(_PACKAGE)


def fault(error: BaseException) -> str:
    """An error in words, with the last line of the person's code that it passed through."""
    places = [
        f" ({frame.f_code.co_filename}, line {line})"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if is_own(frame.f_globals.get("__name__"))
    ]
    return f"{type(error).__name__}: {describe(error)}{places[-1] if places else ''}"


class _Importer:
    """Finds and loads the modules of one source, as parts of one package."""

    def __init__(self, source: Source, package: str) -> None:
        self.package, self._source = package, source
        self._texts = dict(source.files)
        self._top_names = {name.removesuffix(".py").partition("/")[0] for name in self._texts}
        # A file may well be named after a library that it imports.
        self._top_names.discard(source.name.removesuffix(".py"))

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        """Python asks this about every module that is imported."""
        package, _, dotted = name.partition(".")
        if package != self.package:
            return None
        stem = dotted.replace(".", "/")
        is_package = not stem or any(file.startswith(f"{stem}/") for file in self._texts)
        file = (
            self._source.name if stem == _MAIN else stem + ("/__init__.py" if is_package else ".py")
        )
        if not is_package and file not in self._texts:
            return None
        return ModuleSpec(name, self, loader_state=file, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Give None, which has Python make an ordinary module."""

    def exec_module(self, module: ModuleType) -> None:
        """Run a module's text, with an `import` statement that knows the other kept files."""
        file = module.__spec__.loader_state  # type: ignore[union-attr]
        module.__file__ = self._source.path_of(file)
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": self._import}
        exec(compile(self._texts.get(file, ""), module.__file__, "exec"), vars(module))

    def _import(
        self,
        name: str,
        globals: Mapping[str, Any] | None = None,
        locals: Mapping[str, Any] | None = None,
        fromlist: Sequence[str] = (),
        level: int = 0,
    ) -> ModuleType:
        top = name.partition(".")[0]
        if level or top not in self._top_names:
            return __import__(name, globals, locals, fromlist, level)
        module = __import__(f"{self.package}.{name}", fromlist=fromlist)
        return module if fromlist else sys.modules[f"{self.package}.{top}"]

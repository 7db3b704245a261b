"""A person's own Python file, kept as text together with the files that it imports.

A model holds the text that trained it, so that it plays the same after the files have changed.
"""

import ast
import logging
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import decode_source
from pathlib import Path, PurePath, PurePosixPath

from tui2048.engine.support.errors import InputError, describe

MAX_SOURCE_BYTES = 1 << 20


@dataclass(frozen=True)
class Source:
    """The texts of a file, and of the person's modules that it imports."""

    #: Where the file lay when it was read.
    path: str
    #: Each text, after its name as it is imported, such as `net.py` or `parts/layers.py`.
    files: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, path: str, files: Mapping[str, str]) -> "Source":
        """The source that a recipe holds."""
        if not files:
            raise InputError("The kept source is missing.")
        for name, text in files.items():
            is_inside = not (PurePosixPath(name).is_absolute() or ".." in name.split("/"))
            if not (is_inside and name.endswith(".py") and isinstance(text, str)):
                raise InputError("The kept source is damaged.")
        return cls(path, tuple(files.items()))

    @classmethod
    def read(cls, file: str) -> "Source":
        """Read a file, and all that it imports from beside it or from the person's own folders."""
        try:
            path = Path(file).expanduser().absolute()
            folders = [path.parent, *_own_folders()]
            texts, waiting, size = dict[str, str](), [(path.name, path)], 0
            while waiting:
                name, found = waiting.pop()
                if name in texts:
                    continue
                if (size := size + found.stat().st_size) > MAX_SOURCE_BYTES:
                    limit = f"the limit of {MAX_SOURCE_BYTES >> 20} MiB"
                    raise InputError(f"With the files that it imports, it is over {limit}.")
                texts[name] = decode_source(found.read_bytes())
                for module in _imports(ast.parse(texts[name], str(found)), name):
                    waiting += _files_of(module, folders)
        except SyntaxError as error:
            place = f"{error.filename or file}, line {error.lineno or 1}"
            raise InputError(f"{place}: {error.msg}.") from None
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"Can't read {file}: {describe(error)}") from None
        return cls(str(path), tuple(texts.items()))

    @property
    def name(self) -> str:
        """The name of the first file, which imports the others."""
        return self.files[0][0]

    def path_of(self, name: str) -> str:
        """Where one of the files would lie, beside the first."""
        return str(PurePath(self.path).parent / name)


def warn_if_changed(path: str, kept: Mapping[str, str]) -> None:
    """Tell a person who resumes a run that their later edits are not part of it."""
    with suppress(InputError):
        if kept and dict(Source.read(path).files) != kept:
            logging.getLogger("tui2048").warning(
                "%s has changed, and the model goes on with the code that it keeps. "
                "Name the file again to take the new.",
                path,
            )


def _own_folders() -> list[Path]:
    """The folders on Python's path that hold neither Python's own modules nor installed ones."""
    pythons = Path(sys.prefix), Path(sys.base_prefix)
    folders = (Path(entry).absolute() for entry in sys.path)
    return [
        folder
        for folder in folders
        if not any(folder.is_relative_to(python / "lib") for python in pythons)
        and not any(folder.glob("*.dist-info"))
    ]


def _imports(tree: ast.Module, file: str) -> Iterator[list[str]]:
    """The dotted names that a file imports anywhere, each as its parts."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = file.split("/")[: -node.level] if node.level else []
            module = [*package, *(node.module.split(".") if node.module else [])]
            yield from ([*module, alias.name] for alias in node.names)


def _files_of(module: list[str], folders: list[Path]) -> list[tuple[str, Path]]:
    """The files that importing a dotted name runs, from the first folder that has any."""
    if module[0] == "tui2048" or module[0] in sys.stdlib_module_names:
        return []
    stems = ["/".join(module[:length]) for length in range(1, len(module) + 1)]
    names = [stem + ending for stem in stems for ending in (".py", "/__init__.py")]
    for folder in folders:
        if found := [(name, folder / name) for name in names if (folder / name).is_file()]:
            return found
    return []

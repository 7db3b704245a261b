"""The errors that a person can act on. Their messages are shown as they stand."""

import sys
from collections.abc import Iterable
from pathlib import Path


class InputError(ValueError):
    """A board, setting, name or file that can't be used. The message names the cause."""


class DamagedError(InputError):
    """A file that is not what it should be. If it is one of ours, it can be set aside."""

    def __init__(self, path: Path, message: str) -> None:
        super().__init__(path, message)
        self.path = path

    def __str__(self) -> str:
        return str(self.args[1])


class ForeignFileError(InputError):
    """A healthy file of another program, which must be left as it is."""


class NewerFormatError(InputError):
    """A file written by a later release. It is healthy, so it must be left untouched."""


class RunError(RuntimeError):
    """Work that failed after it began, for a reason that the message gives."""


def check_format(path: Path, found: object, supported: int) -> None:
    """Refuse a stored file whose format version this release can't read."""
    if type(found) is not int or found < 1:
        raise DamagedError(path, f"{path} has no valid format version.")
    if found > supported:
        raise NewerFormatError(
            f"{path} has format version {found}, and this tui2048 reads up to {supported}. "
            "Upgrade tui2048 to open it."
        )


def unknown_format(name: object, formats: Iterable[str]) -> ForeignFileError:
    """The refusal of a file that is neither ours nor in any of the formats that we read."""
    return ForeignFileError(
        f"{name} is not a format that tui2048 reads. Here it reads {', '.join(formats)}."
    )


def excerpt(value: object, width: int = 40) -> str:
    """Quote a person's text for a message: short, on one line, with control codes escaped."""
    text = str(value)
    return repr(text if len(text) <= width else text[: width - 1] + "…")


def counted(number: int, thing: str) -> str:
    """`1 game`, or `1,200 games`."""
    return f"1 {thing}" if number == 1 else f"{number:,} {thing}s"


def describe(error: BaseException) -> str:
    """An error as a plain sentence, without Python's `[Errno 28]`."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}: {error.filename}" if error.filename else f"{error.strerror}."
    if isinstance(error, MemoryError):
        return "There is not enough memory."
    return str(error) or type(error).__name__


def missing_extra(feature: str, extra: str) -> InputError:
    """The error for a feature whose extra is not installed.

    Its command has double quotes, which suit every shell.
    """
    tool = "pipx install --force" if "pipx" in Path(sys.prefix).parts else "python -m pip install"
    return InputError(
        f'{feature} needs the {extra} extra. In a clone of tui2048, run: {tool} ".[{extra}]"'
    )


def unfit_numba(error: Exception) -> RunError:
    """The error for a numba that can't compile our kernels, since it has changed the private parts
    that we use.
    """
    from importlib.metadata import version

    cause = str(error).strip().partition("\n")[0][:200]
    return RunError(
        f"tui2048 can't compile its kernels with numba {version('numba')}: {cause}\n"
        'Upgrade tui2048, or install the numba that it was tested with: pip install "numba<0.69"'
    )

"""Opening whatever a person pastes, drops or types: a replay, a board, or the path of either."""

import re
import shlex
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from tui2048.engine import notation, replay
from tui2048.engine.board import Board
from tui2048.engine.game import Game
from tui2048.engine.rules.size import Cells
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import ForeignFileError, InputError, describe, excerpt
from tui2048.storage import records
from tui2048.teaching.practice.sandbox import Sandbox

#: A board, and its locked cells.
Position = tuple[Board, Cells]
#: A game, several to choose from, or a position.
Opened = Game | replay.SeveralGamesError | Position
_LONGEST_PATH = 4096
#: Text that is meant as a path: it starts as one, or ends in a suffix.
_PATH = re.compile(r"""['"]?(?:(?:file:|~|[A-Za-z]:\\|\.{0,2}/[^\d\s]).*|.*\.[A-Za-z]{2,5}['"]?)""")
_GAME_NAME = re.compile(r"[\w-]{1,60}")


def read(text: str, rules: Variant) -> Opened:
    """What some text stands for. A board has these rules if it fits them."""
    try:
        if (path := _file_named(text)) is not None:
            return _read_file(path, rules)
        if replay.is_replay(text):
            return Game.of(replay.parse(text))
        if _GAME_NAME.fullmatch(name := text.strip()) and records.has(name):
            return records.load(records.find(name))
    except replay.SeveralGamesError as several:
        return several
    except OSError as error:
        raise InputError(describe(error)) from None
    try:
        return _read_position(text, rules)
    except InputError:
        if _PATH.fullmatch(text.strip()):
            raise InputError(f"There is no game or file {excerpt(text.strip(), 200)}.") from None
        raise


def _paths_meant(text: str) -> Iterator[Path]:
    """The paths that some text might be. A terminal quotes or escapes a file that is dropped."""
    text = text.strip()
    if len(text) > _LONGEST_PATH or "\n" in text:
        return
    names = [text, text.strip("'\"")]
    with suppress(ValueError):
        names += words if len(words := shlex.split(text)) == 1 else []
    for name in names:
        with suppress(RuntimeError, ValueError):
            yield Path(_local(name)).expanduser()


def _local(name: str) -> str:
    if not name.startswith("file:"):
        return name
    from urllib.request import url2pathname  # It is slow to import.

    return url2pathname(urlsplit(name).path)


def _file_named(text: str) -> Path | None:
    """The file or folder that some text names, if any. A lone dot or slash is not taken for one."""
    for path in _paths_meant(text):
        with suppress(OSError):  # It may be too long for a name.
            if path.name and path.exists():
                return path.absolute()
    return None


def _read_file(path: Path, rules: Variant) -> Opened:
    if not path.is_file():
        raise InputError(f"{path} is no file. To review a folder, run `tui2048 review FOLDER`.")
    try:
        return records.load(path)
    except ForeignFileError as no_game:
        with path.open("rb") as file, suppress(InputError):
            return _read_position(notation.decode(file.read(notation.MAX_TEXT_BYTES + 1)), rules)
        raise no_game from None


def _read_position(text: str, rules: Variant) -> Position:
    """A board of some rules, or else of the size that it shows."""
    try:
        return Sandbox(Board(variant=rules)).read(text)
    except InputError as misfit:
        with suppress(InputError):
            return Board.parse(text, rules.name), ()
        raise misfit from None

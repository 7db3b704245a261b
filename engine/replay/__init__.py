"""Games that were played in other programs. We call any such file a replay."""

from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from ..playthrough import Playthrough
from ..support import text
from ..support.checks import check_range, whole_if_given
from ..support.errors import ForeignFileError, InputError, counted, unknown_format
from ..support.files import MAX_JSON_BYTES
from . import logs
from .formats import NAMES, format_of
from .kinds import SNIFFED_BYTES, Found
from .playback import BrokenReplayError

#: Every file of ours has a `format` that starts with this.
_OURS = '"tui2048-'


class SeveralGamesError(InputError):
    """A file with more than one game, of which none was chosen."""

    def __init__(self, games: Sequence[Found]) -> None:
        super().__init__(f"It holds {len(games):,} games. Choose one by its number.")
        self.games = games

    def lines(self, most: int) -> list[str]:
        """A line for each of the first games, for a person to choose from."""
        listed = enumerate(self.games[:most], 1)
        return [f"{number:>4}  {_outline(game)}" for number, game in listed]


def is_replay(written: str) -> bool:
    """Whether some text is a replay, or starts as one."""
    return format_of(_encoded(written[:SNIFFED_BYTES])) is not None or logs.is_log(written)


def parse(written: str, number: int | None = None) -> Playthrough:
    """The game in a replay's text. Of several, `number` chooses one, counting from 1."""
    if (game := decode(_encoded(written), number)) is None:
        raise unknown_format("That", NAMES)
    return game


def decode(data: bytes, number: int | None = None) -> Playthrough | None:
    """The game in a file's content, as `parse` reads it; None if it is no replay."""
    found, number = format_of(data), whole_if_given("The game's number", number)
    if found is not None and len(data) > found.most_bytes:
        raise InputError(f"A file of {found.name} is limited to {found.most_bytes >> 20} MiB.")
    if not (games := _logged(data) if found is None else found.games(data)):
        return None
    check_range("The game's number", number, 1, len(games))
    if number is None and len(games) > 1:
        raise SeveralGamesError(games)
    return games[(number or 1) - 1].play()


def read(file: BinaryIO, name: str, number: int | None = None) -> Playthrough | None:
    """The replay in an open file; None if the file is one of our own. Any other is refused."""
    start = file.read(SNIFFED_BYTES)
    if text.is_picture(start):
        raise ForeignFileError(f"{name} is not a format that tui2048 reads. {text.PICTURE}")
    found = format_of(start)
    data = start + file.read(MAX_JSON_BYTES if found is None else found.most_bytes)
    try:
        game = decode(data, number)
    except BrokenReplayError as error:
        raise InputError(f"Can't read {name}. {error}") from None
    if game is None and _OURS not in text.decode(data):
        raise unknown_format(name, NAMES)
    return game


def load(path: Path, number: int | None = None) -> Playthrough | None:
    """`read`, of the file at a path."""
    with path.open("rb") as file:
        return read(file, str(path), number)


def _logged(data: bytes) -> list[Found]:
    """The games in a log of boards, which has no mark of its own; none if it is no log."""
    if _OURS in (written := text.decode(data))[:SNIFFED_BYTES]:
        return []
    if len(data) <= MAX_JSON_BYTES:
        return [Found(game.copy) for game in logs.read(written)]
    if logs.is_log(written[: 16 * SNIFFED_BYTES].rpartition("\n")[0]):
        raise InputError(f"A log of boards is limited to {MAX_JSON_BYTES >> 20} MiB.")
    return []


def _encoded(written: str) -> bytes:
    """Some text as bytes. In a command's argument, bytes that were not UTF-8 come as surrogates,
    and are restored.
    """
    try:
        return written.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        return written.encode(errors="replace")


def _outline(found: Found) -> str:
    if found.outline is not None:
        score, moves = found.outline()
    else:
        try:
            game = found.play()
        except InputError as error:
            return str(error)
        score, moves = game.score, game.move_count
    return f"{score:,} points in {counted(moves, 'move')}"

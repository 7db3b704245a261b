"""The formats of other programs' games, and telling them apart by their content.

To add one, write its reader and give it a line in `FORMATS`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import chain, islice
from typing import NamedTuple

from .. import text
from ..errors import InputError
from ..game import Game
from . import episodes, logs, old_verse, rpl1, tablebase, verse
from .playback import first_that_plays

#: A format is told by so many bytes at the start of a file.
SNIFFED_BYTES = 4096
#: The size of a file: room for thousands of games. Course work comes in ten thousand episodes.
MAX_BYTES, MAX_EPISODES_BYTES = 16 << 20, 128 << 20
MAX_GAMES, MAX_LINES = 100_000, 1_000_000
#: The text of one game: twice what the most moves take as an episode, the wordiest format.
MAX_GAME_BYTES = 8 << 20
#: What may stand on a line before a game: blanks, and a quote that is closed after the game.
_LEAD = r"[ \t\ufeff]*+(?P<quote>[\"'`]*+)"
#: Tried in turn on a file that is not Unicode. A replay's digits include accented letters.
_CODE_PAGES = ("cp1252", "cp850", "mac-roman")


class Found(NamedTuple):
    """A game in a file, not yet played through."""

    play: Callable[[], Game]
    #: Its score and its number of moves, if they can be had without playing it.
    outline: Callable[[], tuple[int, int]] | None = None


@dataclass(frozen=True)
class Binary:
    """A binary format, with one game to a file."""

    name: str
    holds: Callable[[bytes], bool]
    read: Callable[[bytes], Game]
    most_bytes: int = MAX_BYTES

    def games(self, data: bytes) -> list[Found]:
        """The game in a file that it `holds`."""
        return [Found(partial(self.read, data))]


@dataclass(frozen=True)
class Text:
    """A text format. Each game begins a line with its `head`, a regular expression."""

    name: str
    head: str
    read: Callable[[str], Game]
    outline: Callable[[str], tuple[int, int]] | None = None
    most_bytes: int = MAX_BYTES
    #: Whether its games are in ASCII, so that other letters can only be in names and titles.
    is_ascii: bool = False

    @cached_property
    def _first(self) -> re.Pattern[str]:
        return re.compile(f"{_LEAD}(?={self.head})")

    @cached_property
    def _later(self) -> re.Pattern[str]:
        """It begins with the line end, which is found far sooner than by looking back."""
        return re.compile(rf"[\r\n]{self._first.pattern}")

    def _starts(self, written: str) -> list[re.Match[str]]:
        """Where each game starts, up to one more than a file may hold."""
        first = filter(None, [self._first.match(written)])
        return list(islice(chain(first, self._later.finditer(written)), MAX_GAMES + 1))

    def holds(self, start: bytes) -> bool:
        """Whether a file that starts so is of this format."""
        return bool(self._starts(start.decode(text.encoding_of(start), "replace")))

    def games(self, data: bytes) -> list[Found]:
        """The games in a file that it `holds`. Each is read in the encoding in which it plays."""
        if (lines := max(data.count(b"\n"), data.count(b"\r"))) > MAX_LINES:
            raise InputError(f"A file of replays is limited to {MAX_LINES:,} lines.")
        _check_game(len(data) // (lines + 1))
        own, *others = self._encodings(data)

        @cache
        def reading(encoding: str) -> list[_Part]:
            return self._parts(
                data.decode(encoding, "ignore" if encoding == "ascii" else "replace")
            )

        def play(number: int) -> Game:
            alike = (parts for parts in map(reading, (own, *others)) if len(parts) == count)
            return first_that_plays(partial(self.read, parts[number].text) for parts in alike)

        def outline(number: int) -> tuple[int, int]:
            assert self.outline is not None
            return self.outline(reading(own)[number].text)

        count = len(reading(own))
        return [
            Found(partial(play, at), self.outline and partial(outline, at)) for at in range(count)
        ]

    def _encodings(self, data: bytes) -> list[str]:
        own = text.encoding_of(data)
        if self.is_ascii and own.startswith("utf-8"):
            return ["ascii"]  # One other letter would make a huge text take twice the memory.
        return [own, *_CODE_PAGES] if own == "utf-8" and not data.isascii() else [own]

    def _parts(self, written: str) -> list["_Part"]:
        if len(starts := self._starts(written)) > MAX_GAMES:
            raise InputError(f"A file of replays is limited to {MAX_GAMES:,} games.")
        ends = [*(start.start() for start in starts[1:]), len(written)]
        parts = [_Part(start, end) for start, end in zip(starts, ends, strict=False)]
        _check_game(max((part.end - part.start.end() for part in parts), default=0))
        return parts


class _Part(NamedTuple):
    """Where one game lies in a file's text."""

    start: re.Match[str]
    end: int

    @property
    def text(self) -> str:
        """The game's text, without its quotes, and up to any Markdown fence."""
        own, quote = self.start.string[self.start.end() : self.end], self.start["quote"]
        own = re.split(r"[\r\n](?:```|~~~)\w*\s*(?:[\r\n]|\Z)", own, maxsplit=1)[0].rstrip(
            "\r\n\x1a"
        )
        return own.rstrip().removesuffix(quote) if quote else own


def _check_game(length: int) -> None:
    if length > MAX_GAME_BYTES:
        raise InputError(f"The text of one replay is limited to {MAX_GAME_BYTES >> 20} MiB.")


FORMATS = (
    Binary("RPL1 replays", rpl1.holds, rpl1.read),
    Text("RPL1 replays", rpl1.HEAD, rpl1.read_text),
    Text("2048verse replays", verse.HEAD, verse.read),
    Text("older 2048verse and 2048league replays", old_verse.HEAD, old_verse.read),
    Text(
        "2048-Framework episodes",
        episodes.HEAD,
        episodes.read,
        episodes.outline,
        MAX_EPISODES_BYTES,
        is_ascii=True,
    ),
    Binary("EndgameTablebase's .vrs", tablebase.holds_game, tablebase.read_game),
    Binary("EndgameTablebase's .rpl", tablebase.holds_drill, tablebase.read_drill),
)
NAMES = ("tui2048's own games", *dict.fromkeys(each.name for each in FORMATS), logs.NAME)


def format_of(data: bytes) -> Binary | Text | None:
    """The format of a file, or of as much as `SNIFFED_BYTES` of its start."""
    return next((each for each in FORMATS if each.holds(data[:SNIFFED_BYTES])), None)

"""The two kinds of replay format, binary and text, and finding the games in a file of each."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import chain, islice
from typing import NamedTuple

from ..playthrough import Playthrough
from ..support import text
from ..support.errors import InputError
from .playback import first_that_plays

#: A format is recognised from this many bytes at the start of a file.
SNIFFED_BYTES = 4096


#: The usual limit on a file, which has room for thousands of games.
MAX_BYTES = 16 << 20


MAX_GAMES, MAX_LINES = 100_000, 1_000_000


#: The limit on one game's text. The longest game takes half of it in the wordiest format.
MAX_GAME_BYTES = 8 << 20


#: What may stand on a line before a game: blanks, and a quote that is closed after the game.
_LEAD = r"[ \t\ufeff]*+(?P<quote>[\"'`]*+)"


_UNICODE = ("utf-8", "utf-16-le", "utf-16-be")


class Found(NamedTuple):
    """A game in a file, not yet played through."""

    play: Callable[[], Playthrough]
    #: Its score and its number of moves, if they can be had without playing it.
    outline: Callable[[], tuple[int, int]] | None = None


@dataclass(frozen=True)
class Binary:
    """A binary format, with one game to a file."""

    name: str
    #: Whether a file that starts with these bytes is of this format.
    holds: Callable[[bytes], bool]
    read: Callable[[bytes], Playthrough]
    most_bytes: int = MAX_BYTES
    #: Whether its files start with a fixed mark, such as `RPL1`.
    has_mark: bool = True

    def games(self, data: bytes) -> list[Found]:
        """The game in a file that it `holds`."""
        return [Found(partial(self.read, data))]


@dataclass(frozen=True)
class Text:
    """A text format. Each game begins a line with its `head`, a regular expression."""

    name: str
    head: str
    read: Callable[[str], Playthrough]
    outline: Callable[[str], tuple[int, int]] | None = None
    most_bytes: int = MAX_BYTES
    has_mark: bool = True
    #: For a format whose digits include accented letters: the code pages that it is met in. Such
    #: text looks like no language, so its encoding is the one in which the game can be played.
    code_pages: tuple[str, ...] = ()

    @cached_property
    def _first(self) -> re.Pattern[str]:
        return re.compile(f"{_LEAD}(?={self.head})")

    @cached_property
    def _later(self) -> re.Pattern[str]:
        """The pattern for a game on a later line.

        It begins with the line end, which is much faster to find than by a look-behind.
        """
        return re.compile(rf"[\r\n]{self._first.pattern}")

    def _starts(self, written: str) -> list[re.Match[str]]:
        """Where each game starts, up to one more than a file may hold."""
        first = filter(None, [self._first.match(written)])
        return list(islice(chain(first, self._later.finditer(written)), MAX_GAMES + 1))

    def holds(self, start: bytes) -> bool:
        """Whether a file that starts with these bytes is of this format."""
        return bool(self._encodings(start))

    def games(self, data: bytes) -> list[Found]:
        """The games in a file that it `holds`. Each is read in the encoding in which it plays."""
        if (lines := max(data.count(b"\n"), data.count(b"\r"))) > MAX_LINES:
            raise InputError(f"A file of replays is limited to {MAX_LINES:,} lines.")
        _check_game(len(data) // (lines + 1))
        encodings = self._encodings(data[:SNIFFED_BYTES])

        @cache
        def parts_in(encoding: str) -> list[_Part]:
            # One letter outside ASCII would make a huge text take twice the memory.
            is_plain = encoding == "utf_8" and not self.code_pages
            written = (
                data.decode("ascii", "ignore") if is_plain else data.decode(encoding, "replace")
            )
            return self._parts(written)

        def play(number: int) -> Playthrough:
            alike = (parts for parts in map(parts_in, encodings) if len(parts) == len(likeliest))
            return first_that_plays(partial(self.read, parts[number].text) for parts in alike)

        def outline(number: int) -> tuple[int, int]:
            assert self.outline is not None
            return self.outline(likeliest[number].text)

        likeliest = parts_in(encodings[0])
        return [
            Found(partial(play, number), self.outline and partial(outline, number))
            for number in range(len(likeliest))
        ]

    def _encodings(self, start: bytes) -> list[str]:
        """The encodings in which a file's start shows a game, the likeliest first."""
        tried = (*_UNICODE, *self.code_pages) if self.code_pages else [text.encoding_of(start)]
        return [name for name in tried if self._starts(start.decode(name, "replace"))]

    def _parts(self, written: str) -> list[_Part]:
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
        game, quote = self.start.string[self.start.end() : self.end], self.start["quote"]
        game = re.split(r"[\r\n](?:```|~~~)\w*\s*(?:[\r\n]|\Z)", game, maxsplit=1)[0].rstrip(
            "\r\n\x1a"
        )
        return game.rstrip().removesuffix(quote) if quote else game


def _check_game(length: int) -> None:
    if length > MAX_GAME_BYTES:
        raise InputError(f"The text of one replay is limited to {MAX_GAME_BYTES >> 20} MiB.")

"""The formats of other programs' games, and telling them apart by their content.

To add one, write its reader and give it a line in `FORMATS`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

from .. import text
from ..game import Game
from . import episodes, logs, old_verse, rpl1, tablebase, verse
from .playback import first_that_plays

#: A format is told by so many bytes at the start of a file.
SNIFFED_BYTES = 4096
#: What may stand on a line before a game: blanks, and a quote that is closed after the game.
_LEAD = r"(?:\A|(?<=[\r\n]))[ \t\ufeff]*+(?P<quote>[\"'`]*+)"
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

    @cached_property
    def _start(self) -> re.Pattern[str]:
        return re.compile(f"{_LEAD}(?={self.head})")

    def holds(self, start: bytes) -> bool:
        """Whether a file that starts so is of this format."""
        return self._start.search(start.decode(text.encoding_of(start), "replace")) is not None

    def games(self, data: bytes) -> list[Found]:
        """The games in a file that it `holds`. Each is read in the encoding in which it plays."""
        own = text.encoding_of(data)
        encodings = [own, *_CODE_PAGES] if own == "utf-8" and not data.isascii() else [own]
        first, *others = (self._split(data.decode(each, "replace")) for each in encodings)
        alike = [each for each in others if len(each) == len(first)]
        return [
            Found(
                partial(first_that_plays, [partial(self.read, each) for each in readings]),
                self.outline and partial(self.outline, readings[0]),
            )
            for readings in zip(first, *alike, strict=True)
        ]

    def _split(self, written: str) -> list[str]:
        """Each game's text, without its quotes, and up to any Markdown fence."""
        games = []
        for start, following in pairwise([*self._start.finditer(written), None]):
            assert start is not None
            own = written[start.end() : following.start() if following else None]
            own = re.split(r"[\r\n](?:```|~~~)\w*\s*(?:[\r\n]|\Z)", own)[0].rstrip("\r\n\x1a")
            games.append(own.rstrip().removesuffix(start["quote"]) if start["quote"] else own)
        return games


FORMATS = (
    Binary("RPL1 replays", rpl1.holds, rpl1.read),
    Text("RPL1 replays", rpl1.HEAD, rpl1.read_text),
    Text("2048verse replays", verse.HEAD, verse.read),
    Text("older 2048verse and 2048league replays", old_verse.HEAD, old_verse.read),
    Text("2048-Framework episodes", episodes.HEAD, episodes.read, episodes.outline),
    Binary("EndgameTablebase's .vrs", tablebase.holds_game, tablebase.read_game),
    Binary("EndgameTablebase's .rpl", tablebase.holds_drill, tablebase.read_drill),
)
NAMES = ("tui2048's own games", *dict.fromkeys(each.name for each in FORMATS), logs.NAME)


def format_of(data: bytes) -> Binary | Text | None:
    """The format of a file, or of as much as `SNIFFED_BYTES` of its start."""
    return next((each for each in FORMATS if each.holds(data[:SNIFFED_BYTES])), None)

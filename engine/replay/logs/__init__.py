"""Logs of boards, read as games. Each move and new tile follows from two boards in a row.

A log has no fixed form. So it is cut into entries in each way that it might have been written, and
those are read under each set of rules that fits. The right reading is the one that plays.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, product

from tui2048.engine import notation
from tui2048.engine.board import Board
from tui2048.engine.playthrough import Playthrough
from tui2048.engine.record import MAX_MOVES
from tui2048.engine.rules.size import LONGEST_SIDE, SHORTEST_SIDE, Size
from tui2048.engine.rules.variant import VARIANTS, Variant
from tui2048.engine.support.errors import InputError

from ..playback import check_moves, first_that_plays
from .entries import Cut, Entry, cuts_of
from .steps import BoardReader, games_in

NAME = "logs of boards"
_SIDES = range(SHORTEST_SIDE, LONGEST_SIDE + 1)
#: The squarest come first.
_SIZES = sorted(map(Size._make, product(_SIDES, _SIDES)), key=lambda size: abs(size[0] - size[1]))
#: A variant, and whether the numbers are tile codes.
_KINDS = [(variant, codes) for variant in VARIANTS for codes in (False, True)]


def is_log(written: str) -> bool:
    """Whether some text starts with two boards or more."""
    return any(True for _ in _readings(written))


def read(written: str) -> list[Playthrough]:
    """The games in a log; none if the text is no log."""
    if not (readings := list(_readings(written))):
        return []
    return first_that_plays(readings)


def _readings(written: str) -> Iterator[Callable[[], list[Playthrough]]]:
    """Each way to read a text under which it has two boards at or near its start."""
    if _is_one_board(written):
        return
    for cut in cuts_of(written):
        opening = list(islice(cut(), 4))
        # Either the first two boards or the next two may show the format, so that a typo at the
        # start is still reported. A single row of our own CSV is enough, since it gives the new
        # tile.
        pairs = [
            [entry.text for entry in pair]
            for pair in (opening[:2], opening[2:])
            if len(pair) == 2 or any(entry.spawn for entry in pair)
        ]
        for variant, codes in _KINDS:
            fitting = (rules for pair in pairs for rules in _rules_of(pair, variant, codes))
            for rules in dict.fromkeys(fitting):
                yield partial(
                    _play, cut, opening, written, partial(Board.parse, variant=rules, codes=codes)
                )


def _check_length(opening: list[Entry], written: str) -> None:
    """Refuse at once a log that has far too many lines, going by those of its first boards."""
    if len(opening) > 2 and (lines := (opening[2].line or 0) - (opening[0].line or 0)):
        check_moves(int(0.9 * written.count("\n") / (lines / 2)))


def _play(cut: Cut, opening: list[Entry], written: str, reader: BoardReader) -> list[Playthrough]:
    _check_length(opening, written)
    check_moves(len(entries := list(islice(cut(), MAX_MOVES + 2))) - 1)
    return games_in(entries, reader)


def _rules_of(texts: list[str], variant: str, codes: bool) -> Iterator[Variant]:
    """The rules under which some texts are all boards: of their own size, or of any that fits."""
    cells = len(re.findall(r"[\w.]+", texts[0][:10_000]))
    is_row = cells <= LONGEST_SIDE and not re.search(r"[/\n]|\[\[", texts[0])
    for size in (None, *(size for size in _SIZES if size.cells == cells and not is_row)):
        with suppress(InputError):
            found = {Board.parse(text, variant, size=size, codes=codes).variant for text in texts}
            if len(found) == 1:
                yield from found
                if size is None:
                    return


def _is_one_board(written: str) -> bool:
    for variant, codes in _KINDS if len(written) <= notation.MAX_TEXT_BYTES else ():
        try:
            Board.parse(written, variant, codes=codes)
        except InputError:
            continue
        return True
    return False

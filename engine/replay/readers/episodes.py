"""The episodes of moporgic/2048-Framework, in which course work is handed in.

A game is one line, `TAG@MS|ACTIONS|TAG@MS`. A new tile is its cell in hex and its code in base 36,
and a move is `#` and a letter. Either may be followed by `[points]` and `(milliseconds)`.
"""

import re
from collections.abc import Iterator
from functools import partial

from tui2048.engine.board import Direction
from tui2048.engine.playthrough import Playthrough, Spawn
from tui2048.engine.record import LETTERS
from tui2048.engine.rules.variant import VARIANTS, Variant
from tui2048.engine.support.errors import InputError, excerpt

from ..kinds import Text
from ..playback import CUT_SHORT, Playback, check_moves, first_that_plays

HEAD = r"[^@|\r\n]{0,200}@[0-9]{1,15}\|"
#: Course work is handed in as ten thousand episodes.
_MAX_BYTES = 128 << 20
_ACTION = re.compile(r"(#[URDL]|[0-9A-F][0-9A-Z])(?:\[([0-9]{1,15})\])?(?:\(([0-9]{1,15})\))?")
_CLOSING = re.compile(r"[^@|]*@([0-9]{1,15})")


def read(written: str) -> Playthrough:
    """The game in a line. Courses use the framework for 2584 too, and the line does not say."""
    check_moves(written.count("#"))
    return first_that_plays(partial(_play, written, rules) for rules in VARIANTS.values())


def outline(written: str) -> tuple[int, int]:
    """A game's score and moves as its line gives them, which is far quicker than playing it."""
    points = re.findall(r"#[URDL]\[([0-9]{1,15})\]", written)
    return sum(map(int, points)), written.count("#")


def _play(written: str, rules: Variant) -> Playthrough:
    opening, _, rest = written.partition("|")
    text, _, closing = rest.partition("|")
    with (playback := Playback()).reading():
        actions, dealt = _actions("".join(text.split())), list[Spawn]()
        for action in actions:
            if not (action[1].startswith("#") or playback.has_begun):
                dealt.append(_tile(action, rules))
                continue
            if not playback.has_begun:
                playback.deal(rules, dealt)
            _move(playback, action, next(actions, None))
        if not playback.has_begun:
            playback.deal(rules, dealt)
        if (ended := _CLOSING.match(closing)) is None:
            raise InputError(CUT_SHORT)
        # The clock also ran while the tiles were placed.
        length = int(ended[1]) - int(opening.rpartition("@")[2])
        playback.spend(max(0, length - round(1000 * playback.game.notes.seconds)))
    return playback.game


def _actions(text: str) -> Iterator[re.Match[str]]:
    at = 0
    while at < len(text):
        if (action := _ACTION.match(text, at)) is None:
            raise InputError(f"{excerpt(text[at:], 12)} is neither a move nor a tile.")
        yield action
        at = action.end()


def _tile(action: re.Match[str], rules: Variant) -> Spawn:
    cell, code = (int(digit, 36) for digit in action[1])
    if code >= len(rules.tiles):
        raise InputError(f"no tile has the code {code}.")
    return cell, rules.tiles[code]


def _move(playback: Playback, move: re.Match[str], tile: re.Match[str] | None) -> None:
    if tile is None:
        raise InputError(CUT_SHORT)
    if not move[1].startswith("#") or tile[1].startswith("#"):
        raise InputError("its moves and new tiles don't take turns.")
    board, direction = playback.game.board, Direction(LETTERS.index(move[1][1]))
    earned = board.slide(direction)[1]
    if move[2] is not None and int(move[2]) != earned:
        raise InputError(f"it claims {int(move[2]):,} points, and the move earns {earned:,}.")
    playback.move(direction, _tile(tile, board.variant), int(move[3] or 0))


FORMATS = (Text("2048-Framework episodes", HEAD, read, outline, _MAX_BYTES, has_mark=False),)

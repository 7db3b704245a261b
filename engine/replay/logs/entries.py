"""Cutting a log into entries: the text of each board, and any move that is named beside it."""

import csv
import json
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count, dropwhile, groupby, islice, product
from operator import itemgetter
from typing import Any

from tui2048.engine.board import Direction
from tui2048.engine.notation import grid, wrappers
from tui2048.engine.record import MAX_MOVES
from tui2048.engine.rules.size import USUAL_SIZE
from tui2048.engine.rules.variant import RuleChoice
from tui2048.engine.support.errors import InputError
from tui2048.engine.support.files import parse_json

_WORDS = {move.label: move for move in Direction} | dict(zip("↑→↓←", Direction, strict=True))
_MOVE = re.compile(r"(?:arrow|\b)(up|right|down|left)\b|([↑→↓←])", re.IGNORECASE)
#: A line that only names a move, such as "Move 12: left". Any other words might be about a hint.
_MOVE_LINE = re.compile(
    rf"\W*(?:(?:move[ds]?|step|turn|action|direction|key|played)\b[\W\d]*)*(?:{_MOVE.pattern})\W*",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"(?<![\w.])\d+(?!\w)")
_PROSE = re.compile(r"(?!null|none|nan|nil)\b[^\W\d_]*(?![a-fxk])[^\W\d_]", re.IGNORECASE)
#: A comment, but not a spreadsheet's error such as #DIV/0!.
_COMMENT = re.compile(r"\s*(?://|#(?![A-Z]{3}|N/A))")
_NEXT_ITEM = re.compile(r"[^\s,\]]")
_FIELDS = re.compile(r"[,;\s]+")
#: Limits: the lines before the first board, the fields in a line, and the characters in a line.
_OPENING_LINES, _MOST_FIELDS, _LONGEST_LINE = 40, 96, 8192
#: The columns that `tui2048 export` writes, among others.
_OUR_COLUMNS = {"board", "played", "new_cell", "new_tile", "seconds"}


@dataclass(frozen=True)
class Entry:
    """One board of a log."""

    text: str
    #: Where it starts in the file, counting from 1; None in JSON.
    line: int | None
    #: The move that is named beside it or after it. In some logs that is the move which led to this
    #: board.
    move: Direction | None = None
    #: Only our own CSV has these: the cell and the tile that came after the move, and its time.
    spawn: tuple[int, int] | None = None
    milliseconds: int | None = None
    #: And these, where they are unusual: the spawn odds and the goal.
    rules: RuleChoice | None = None


#: One way to cut a log. It gives the entries afresh at each call.
Cut = Callable[[], Iterator[Entry]]


def cuts_of(written: str) -> Iterator[Cut]:
    """Each way in which a text might hold a run of boards, the likeliest first."""
    written = wrappers.without_escapes(written).lstrip("\ufeff")
    lines = written.splitlines()
    code = dropwhile(lambda line: grid.is_fence(line) or _COMMENT.match(line), lines)
    if items := _json_list("\n".join(code).strip().rstrip("`~")):
        yield partial(_from_json, items)
        return
    for place, delimiter in product(range(min(len(lines), _OPENING_LINES)), ",;\t"):
        if set(_names(lines[place], delimiter)) >= _OUR_COLUMNS:
            yield partial(_from_our_csv, lines, place, delimiter)
            return
    short = (line for line in lines[:_OPENING_LINES] if len(line) <= _LONGEST_LINE)
    if not (opening := [line for line in short if not _is_aside(line)]):
        return
    for take in _ways_into(opening[-1]):
        yield partial(_from_lines, lines, take)
    yield partial(_from_grids, lines, None)
    width = len(_NUMBER.findall(opening[-1]))
    for rows in dict.fromkeys((USUAL_SIZE.rows, max(width, 2))):
        yield partial(_from_grids, lines, rows)


def _json_list(written: str) -> list[Any]:
    """The list that a JSON text is, or else its longest field that is one."""
    if not written.startswith(("[", "{")):
        return []
    try:
        found = parse_json(written)
    except InputError:
        return (
            list(islice(_objects_in(written), MAX_MOVES + 2))
            if re.match(r"\[\s*\{", written)
            else []
        )
    lists = [found] if isinstance(found, list) else found.values()
    nested = (field for field in lists if isinstance(field, list) and field)
    return max((field for field in nested if not isinstance(field[0], int)), key=len, default=[])


def _objects_in(written: str) -> Iterator[Any]:
    """The objects of a list that was never closed properly, and then any text that is left."""
    decoder, end = json.JSONDecoder(), 1
    while found := _NEXT_ITEM.search(written, end):
        try:
            item, end = decoder.raw_decode(written, start := found.start())
        except (ValueError, RecursionError):
            yield written[start : start + 1000]
            return
        yield item


def _from_json(items: Sequence[Any]) -> Iterator[Entry]:
    for item in items:
        board, move = item, None
        if isinstance(item, dict):
            named = (item[name] for name in wrappers.BOARD_FIELDS if name in item)
            board = next((value for value in named if isinstance(value, str)), item)
            said = (item.get(name) for name in ("move", "direction", "action", "played", "key"))
            move = next(filter(_is_given, (_move_in(str(word)) for word in said)), None)
        yield Entry(board if isinstance(board, str) else json.dumps(board), None, move)


def _is_given(move: Direction | None) -> bool:
    return move is not None


def _names(heading: str, delimiter: str) -> list[str]:
    """The names of some columns as we write them, however a spreadsheet has dressed them."""
    return ["_".join(name.lower().split()) for name in _fields(heading[:1000], delimiter)]


def _from_our_csv(lines: Sequence[str], heading: int, delimiter: str) -> Iterator[Entry]:
    names = _names(lines[heading], delimiter)
    for number, line in enumerate(lines[heading + 1 :], heading + 2):
        if _is_aside(line):
            continue
        row = dict(zip(names, _fields(line, delimiter), strict=False))
        spawn = milliseconds = rules = None
        with suppress(LookupError, ValueError, OverflowError):
            odds, goal = (float(row[name].replace(",", ".")) for name in ("large_spawn", "goal"))
            rules = RuleChoice(large_spawn=odds, goal=int(goal))
        with suppress(LookupError, ValueError, OverflowError):
            cell, tile = (float(row[name].replace(",", ".")) for name in ("new_cell", "new_tile"))
            spawn = int(cell), int(tile)
            milliseconds = round(1000 * float(row["seconds"].replace(",", ".")))
        move = _move_in(row.get("played", ""))
        yield Entry(row.get("board", ""), number, move, spawn, milliseconds, rules)


def _ways_into(line: str) -> Iterator[Callable[[str], str]]:
    """Functions that each cut one part out of a line, for every part of this sample line that might
    be a board.
    """
    yield lambda line: line if "{" in line else _MOVE.sub("", line).strip(" ,;\t")
    if "[" in line:
        yield lambda line: line[line.find("[") : line.rfind("]") + 1]
    if ":" in line:
        yield lambda line: _MOVE.sub("", line.rpartition(":")[2]).strip(" ,;\t")
    if len(words := _FIELDS.split(line.strip())) > _MOST_FIELDS:
        return
    for start in range(len(words) - USUAL_SIZE.cells + 1):
        yield partial(_words_at, start, USUAL_SIZE.cells)
    for place, word in enumerate(words):
        if len(word) >= USUAL_SIZE.cells:
            yield partial(_words_at, place, 1)
    for delimiter in ",;\t":
        for place, field in enumerate(_fields(line, delimiter)):
            if delimiter in line and len(_NUMBER.findall(field)) >= 4:
                yield partial(_field_at, place, delimiter)


def _words_at(start: int, length: int, line: str) -> str:
    return " ".join(_FIELDS.split(line.strip())[start : start + length])


def _field_at(place: int, delimiter: str, line: str) -> str:
    return "".join(_fields(line, delimiter)[place : place + 1])


def _fields(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _from_lines(lines: Sequence[str], take: Callable[[str], str]) -> Iterator[Entry]:
    """The entries of a log with a board on each line."""
    for place, line in enumerate(lines):
        if not _is_aside(line):
            move = _move_in(line)
            yield Entry(take(line), place + 1, _move_after(lines, place) if move is None else move)


def _from_grids(lines: Sequence[str], rows: int | None) -> Iterator[Entry]:
    """The entries of a log with one row on each line.

    A board is `rows` lines, or with None a paragraph.
    """
    for places in _paragraphs(lines) if rows is None else _runs(lines, rows):
        text = "\n".join(lines[place] for place in places)
        if text.count("[") != text.count("]"):  # The whole log is one array.
            text = re.sub(r"\w+\(|\][],)]*|\[", " ", text)
        yield Entry(text, places[0] + 1, _move_after(lines, places[-1]))


def _paragraphs(lines: Sequence[str]) -> Iterator[list[int]]:
    """The places of the rows between one blank line or caption and the next."""
    kept = ((not _is_aside(line), at) for at, line in enumerate(lines) if not grid.is_drawing(line))
    for is_row, group in groupby(kept, itemgetter(0)):
        if is_row:
            yield (places := [at for _, at in islice(group, _OPENING_LINES)])
            if len(places) == _OPENING_LINES:  # That is no board, so the log breaks here.
                return


def _runs(lines: Sequence[str], rows: int) -> Iterator[list[int]]:
    places = (at for at, line in enumerate(lines) if not _is_aside(line))
    while run := list(islice(places, rows)):
        yield run


def _is_aside(line: str) -> bool:
    """Whether a line is blank, a rule, a heading or a caption. A board with a typo is not."""
    line = line[:_LONGEST_LINE]
    if not line.strip(" \t,;[]") or grid.is_drawing(line) or grid.is_fence(line):
        return True
    numbers = _NUMBER.findall(line)
    if _COMMENT.match(line) or (len(numbers) > 8 and wrappers.counts_up(numbers)):
        return True
    has_board = len(numbers) > 3 or re.search("[0-9a-f]{16}", line, re.IGNORECASE)
    return not has_board and bool(_PROSE.search(line) or _MOVE_LINE.fullmatch(line[:200]))


def _move_after(lines: Sequence[str], place: int) -> Direction | None:
    """The move that is named on a line of its own, between a board and the next."""
    move = None
    for at in count(place + 1):
        if at == len(lines) or not _is_aside(lines[at]):
            break
        if _MOVE_LINE.fullmatch(lines[at][:200]):
            move = _move_in(lines[at])
    return move


def _move_in(text: str) -> Direction | None:
    """The move that some text names by a word or an arrow, if it names just one.

    Numbers and letters are not read, since programs differ on them.
    """
    named = {_WORDS[(word or arrow).lower()] for word, arrow in _MOVE.findall(text)}
    return named.pop() if len(named) == 1 else None

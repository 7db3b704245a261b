"""Taking a board out of what programs and sites put around it: code, labels, links and JSON."""

import json
import re
from collections.abc import Iterator
from string import ascii_lowercase
from typing import Any
from urllib.parse import unquote

from ..rules.size import Size
from ..support.errors import InputError

#: Colours and cursor moves, as a terminal gets them or as a log spells them out.
_ESCAPES = re.compile(r"(?:\x1b|\\(?:x1b|033|e|u001b)|\^\[)\[[0-9;?]*[A-Za-z]|\x1b\(B")
_LINK = re.compile(r"<?(?:https?://\S+|[\w.-]+\.[a-z]{2,}/\S+)", re.IGNORECASE)
_COMMENT = re.compile(r"(?<=[\]}),;])[ \t]*(?://|#|%|--\s).*|^[ \t]*(?://|#).*", re.MULTILINE)
#: Finds where the data starts, after such code as `int board[4][4] = new int[][]`, `np.array(`,
#: `tf.Tensor(` or `vec!`.
_OPENING = re.compile(r"(?=[\[{(][\s\[{(]{0,48}+(?:[\d.-]|None|null))")
_SIZES = re.compile(r"(?<=[\w\]])\[[\d, ]*\]|\[\d*\](?=[\w\[])|\[\[\w+; ?\d\]; ?\d\]")
_OPTION = r"\s*,\s*(?:\w+\s*=\s*(?:\([^()]*\)|[^,()]*)|[A-Za-z][\w.]*)"
_CLOSING = re.compile(rf"(?:{_OPTION})*[\s)>;]*")
_TO_SQUARE = str.maketrans("{}()", "[][]")
_MARKDOWN_RULE = re.compile(r"\s*\|?(?:\s*:?-+:?\s*\|)+(?:\s*:?-+:?\s*)?")
BOARD_FIELDS = ("board", "grid", "cells", "tiles", "state", "gameState", "observation")
_MOST_DEPTH = 4
_KEY = re.compile(r"""\A\s*+["']?[\w.-]{1,64}["']?[\s:=]++(?=["'`]?\{\s*+\\?["'])""")
#: A list of lists whose first tile is an object.
_TILE_OBJECTS = re.compile(r"""\s*+\[\s*+\[(?:[\s,\[\]0]|null|None)*+\{\s*+["']""")


def without_escapes(written: str) -> str:
    return _ESCAPES.sub("", written)


def with_plain_indices(written: str) -> str:
    """The text with R's labels, `[1,]` for a row and `[,1]` for a column, made plain numbers."""
    return re.sub(r"\[(\d),\]|\[,(\d)\]", r"\1\2", written) if "[,1]" in written else written


def in_link(written: str) -> list[str]:
    """If the text is one link, its parts that could be a position, the last first."""
    if not _LINK.fullmatch(written := written.strip()):
        return []
    return re.split(r"[/?#&=>]", unquote(written))[:0:-1]


def literal(written: str) -> str | None:
    """An array in a programming language or in its print-out, as a list in square brackets."""
    code = _COMMENT.sub("", written)
    head, equals, rest = code.partition("=")
    if equals and not re.search(r"[\[{(]", _SIZES.sub("", head)):
        code = rest
    code = re.sub(r"\A\s*(?:new \w+)?(?:\[\d*\])+(?=\s*[\w{])|vec!", " ", code)
    start = _OPENING.search(code)
    if start is None or not re.fullmatch(r"[\w\s.:<>(]*", code[: start.start()]):
        return None
    # A call's own bracket is no part of the data.
    at, depth = start.start(), 0
    if re.match(r"\(\s*[\[{(]", code[at:]) and re.search(r"\w\Z", code[:at]):
        at += 1
    for end in range(at, len(code)):
        depth += (code[end] in "[{(") - (code[end] in "]})")
        if depth == 0 and code[end] in "]})":
            data = code[at : end + 1].translate(_TO_SQUARE).strip()
            return data if _CLOSING.fullmatch(code[end + 1 :]) else None
    return None


def matlab_rows(data: str) -> str:
    """A MATLAB array such as `[1 2; 3 4]`, with brackets put round each row. Other text is
    unchanged.
    """
    is_flat = data.count("[") == 1 and ";" in data
    return "".join(f"[{row}]" for row in data.strip("[]; \n").split(";")) if is_flat else data


def without_markdown(lines: list[str], size: Size | None) -> list[str]:
    """Drop a table's rule, and the heading above it if the rows below are a board already."""
    if len(lines) < 3 or not _MARKDOWN_RULE.fullmatch(lines[1]):
        return lines
    columns, below = len(re.findall("-+", lines[1])), lines[2:]
    # A row of dashes can also be empty cells, but only where the board would lack a row without it.
    rows = size.rows if size else columns
    if len(lines) == rows and re.fullmatch(r"[|\s]*(?:-[|\s]+)*-?", lines[1]):
        if sum("-" in line for line in lines) > 1:
            return lines
        raise InputError(
            "Row 2 could be empty cells or a Markdown table's rule, with a row missing. "
            "Write every empty cell as 0 or '.'."
        )
    is_labelled = (
        size is None and len(below) == columns - 1 and not lines[0].strip("| ")[:1].isdigit()
    )
    if is_labelled or len(below) == rows:
        return [lines[0], *below] if _has_index(below) and columns > len(below) else below
    return [lines[0], *below]


def _has_index(lines: list[str]) -> bool:
    return counts_up([line.strip("| ").split("|")[0].strip() for line in lines])


def counts_up(labels: list[str]) -> bool:
    """Whether some labels are 0 1 2…, 1 2 3… or a b c…, after any shared prefix."""
    bare = [
        re.sub(r"^(?:[A-Za-z_ ]*|\[)(?=\d)|[:\]]+$", "", label.strip("*\"' ")) for label in labels
    ]
    numbers = [str(number) for number in range(len(labels) + 1)]
    runs = numbers[:-1], numbers[1:], numbers[:0:-1], list(ascii_lowercase[: len(labels)])
    return len(labels) > 1 and [label.lower() for label in bare] in runs


def without_labels(rows: list[list[str]]) -> list[list[str]]:
    """Drop a data frame's heading and index, or a saved game's size line and score."""
    if len(rows) < 3:
        return rows
    head, body = rows[0], rows[1:]
    if len(head) == 2 and all(word.isdecimal() and len(word) == 1 for word in head):
        height, width = map(int, head)
        is_tail = len(body) == height or (len(body) == height + 1 and len(body[-1]) == 1)
        if width > 2 and is_tail and all(len(row) == width for row in body[:height]):
            return body[:height]
    if len({len(row) for row in body}) > 1 or not body[0]:
        return rows
    width, names = len(body[0]), [word for word in head if word]
    is_framed = len(names) == width - 1 or (len(names) == width > 0 and not names[0][0].isdigit())
    if is_framed and counts_up([row[0] for row in body]) and counts_up(names[1 - width :]):
        return [row[1:] for row in body]
    # In 2584 the tiles 0 1 2 look like a heading, so only a longer count, or one in letters, is
    # taken for one.
    return (
        body if len(body) == width == len(names) and counts_up(names) and _is_odd(names) else rows
    )


def _is_odd(labels: list[str]) -> bool:
    return len(labels) > 3 or not labels[0].isdecimal()


def saved_state(written: str) -> tuple[list[list[Any]] | list[Any], str | None] | None:
    """The cells in a JSON object, flat or in rows, and any size that it states."""
    # A browser's storage panel, or a script, puts the name of the state before it.
    written = _KEY.sub("", re.sub(r"\A\s*+(?://|#).*", "", written))
    if _TILE_OBJECTS.match(written):
        written = f'{{"board": {written}}}'
    if not re.match(r"""\s*+["'`]?\s*\{\s*\\?["']""", written):
        return None
    try:
        for cells, size in _boards_in(written.strip(), 0):
            return cells, size
    except (ValueError, RecursionError):
        cause = "it is not valid JSON"
    except (LookupError, TypeError):
        cause = "its cells are of another kind"
    else:
        cause = "it has no field 'board'"
    raise InputError(f"This is no board, nor the browser game's saved state: {cause}.")


def _boards_in(value: Any, depth: int) -> Iterator[tuple[list[Any], str | None]]:
    # A console quotes what it shows, and a browser's storage holds JSON within JSON.
    while isinstance(value, str) and value.strip("'`").lstrip('" \n').startswith("{"):
        text = value.strip("'`")
        try:
            value = json.loads(text)
        except ValueError:
            value = json.loads(
                text.strip('"') if '":' in text else text.replace("'", '"').replace("None", "null")
            )
    if not isinstance(value, dict) or depth > _MOST_DEPTH:
        return
    for name in BOARD_FIELDS:
        if isinstance(found := value.get(name), list):
            size = value.get("size")
            yield _cells(found, name), size if isinstance(size, str) else None
        else:
            yield from _boards_in(found, depth + 1)


def _cells(found: list[Any], name: str) -> list[Any]:
    """The tiles in a JSON field, flat or by rows.

    The browser game's `cells` is a list of columns, with an object for each tile.
    """
    if not all(isinstance(line, list) for line in found):
        return found
    lines = [[cell["value"] if isinstance(cell, dict) else cell for cell in line] for line in found]
    # The `position` of a tile says which way the lists run, unless it is on the diagonal.
    places = [
        (number, cell["position"])
        for number, line in enumerate(found)
        for cell in line
        if isinstance(cell, dict) and isinstance(cell.get("position"), dict)
    ]
    ways = {at.get("x") == number for number, at in places if at.get("x") != at.get("y")}
    has_objects = any(isinstance(cell, dict) for line in found for cell in line)
    is_usual = name == "cells" and (has_objects or not any(map(any, lines)))
    is_columns = ways.pop() if len(ways) == 1 else is_usual
    return list(map(list, zip(*lines, strict=True))) if is_columns else lines

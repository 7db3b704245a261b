"""Markdown in which a person's own words stay plain text."""

import re
from collections.abc import Sequence

from tui2048.engine.support.text import printable

#: What could begin markup, HTML, mathematics or a link. An underscore within a word can't.
_ACTIVE = re.compile(r"[\\`*\[\]<>&|~$!#@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
#: Not every dialect lets a backslash escape these.
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}


def plain(text: str) -> str:
    """Text that is shown as it stands, on one line."""
    one_line = printable(text).replace("\n", " ")
    return _ACTIVE.sub(lambda found: _ENTITIES.get(found[0], f"\\{found[0]}"), one_line)


def table(rows: Sequence[Sequence[str]]) -> str:
    """A table under the heading in its first row. All columns but the first are set right."""
    heading, *lines = ([plain(cell) for cell in row] for row in rows)
    rule = ["---", *["---:"] * (len(heading) - 1)]
    return "\n".join(f"| {' | '.join(line)} |" for line in (heading, rule, *lines))


def code_block(text: str) -> str:
    """A block whose fence is longer than any run of backticks within it."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}text\n{printable(text)}\n{fence}"

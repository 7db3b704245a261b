"""A titled box beside the board."""

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text
from textual.widgets import Static

from ..theme import THEME

MUTED = "#a39b8d"
HIGHLIGHT = f"bold {THEME.primary}"


class Panel(Static):
    def __init__(self, title: str, *, id: str) -> None:
        super().__init__(id=id, markup=False)
        self.border_title = title

    def say(self, *parts: str | tuple[str, str]) -> None:
        """Show a sentence, quietly but for the parts that have a style."""
        self.update(Text.assemble(*parts, style=MUTED))


def figures(*rows: tuple[str, RenderableType]) -> Table:
    """Labels on the left, and their values on the right."""
    table = Table.grid(expand=True)
    table.add_column(style=MUTED, no_wrap=True)
    table.add_column(justify="right", no_wrap=True)
    for row in rows:
        table.add_row(*row)
    return table

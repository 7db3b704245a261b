"""An agent's values for the moves on a board."""

from rich.console import Group
from rich.table import Table
from rich.text import Text

from tui2048 import formats
from tui2048.agents.base import Agent, Analysis
from tui2048.engine.board import Direction

from ..theme import THEME
from .panel import HIGHLIGHT, MUTED, Panel


class AnalysisPanel(Panel):
    def show(self, analysis: Analysis, agent: Agent) -> None:
        table = Table.grid(expand=True, padding=(0, 1))
        table.add_column(no_wrap=True, width=7)
        table.add_column(no_wrap=True, ratio=1)
        table.add_column(justify="right", no_wrap=True)
        legal = sorted(analysis.moves, key=lambda move: -analysis.moves[move].value)
        for direction in [*legal, *(each for each in Direction if each not in legal)]:
            name = f"{formats.ARROWS[direction]} {direction.label}"
            if (move := analysis.moves.get(direction)) is None:
                table.add_row(name, "", "blocked", style=f"dim {MUTED}")
                continue
            is_best = direction == analysis.best
            remark = Text("best" if is_best else "")
            if move.risk:
                remark = Text(f"{formats.percent(move.risk)} risk", THEME.error or "")
            table.add_row(name, remark, formats.move_value(move.value), style=HIGHLIGHT * is_best)
        notes = [_line(f"{agent.unit}, depth {analysis.depth}"), _line(str(agent))]
        self.update(Group(table, *notes), layout=False)


def _line(text: str) -> Text:
    return Text(text, MUTED, no_wrap=True, overflow="ellipsis")

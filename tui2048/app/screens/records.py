"""The person's records."""

from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import DataTable, Static

from tui2048.services import formats
from tui2048.storage import records
from tui2048.storage.guard import reporting
from tui2048.storage.records import Entry
from tui2048.teaching import standings
from tui2048.teaching.standings import League, Standings

from ..shell import Shell
from ..widgets.chart import Chart
from ..widgets.panel import HIGHLIGHT, Figure, Panel, sentence
from .page import BACK, LAST, Page
from .play import PlayScreen

_LISTS = {
    "history": "History",
    "unaided": "Best unaided games",
    "aided": "Best aided games",
    "themes": "Themes",
}
_MOST_ROWS = 500


def open_screen(shell: Shell, playing: PlayScreen | None) -> Page:
    if playing is not None:
        playing.saved.flush()
    return RecordsScreen()


class RecordsScreen(Page):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("v", "review", "Review", tooltip="Review the chosen game; Enter does too"),
        Binding(
            "space,tab", "next_list", "List", tooltip="The history, the best games, or your themes"
        ),
        BACK,
        *LAST,
    ]
    AUTO_FOCUS = "DataTable"
    place = "records"
    about = (
        "Games with hints, undo, live coaching or a set-up position are aided, and ranked apart. "
        "Means and tile rates count finished games. A game gets its accuracy when it is reviewed."
    )

    def __init__(self) -> None:
        super().__init__()
        self._standings, self._list = Standings(self.shell.variant, []), "history"
        self._games: list[Entry] = []
        self._leagues = {name: Panel(name.capitalize(), id=name) for name in ("unaided", "aided")}
        self._chart, self._level = Chart("Accuracy"), Static(id="level")
        self._rows = DataTable[Text](cursor_type="row")
        top = Horizontal(*self._leagues.values(), self._chart, id="leagues")
        self.body = Vertical(self._level, top, self._rows, id="records")

    def on_screen_resume(self) -> None:
        with reporting("read the records"):
            self._standings = Standings.load(self.shell.variant)
        self._level.display = (form := self._standings.form) is not None
        level, _, rest = str(form).partition(". ")
        self._level.update(sentence((f"{level}. ", HIGHLIGHT), rest))
        for name, league in self._standings.leagues.items():
            self._leagues[name].show(*self._figures(league))
        self._chart.say("Review a game to see its accuracy here.")
        self._chart.plot(self._standings.accuracies, top=100)
        self._show_list(self._rows.cursor_row)

    def action_next_list(self) -> None:
        names = list(_LISTS)
        self._list = names[(names.index(self._list) + 1) % len(names)]
        self._show_list(0)

    def action_review(self) -> None:
        if self._games:
            game = self._games[self._rows.cursor_row]
            self.shell.review(partial(records.load, game.path), game.name)

    def on_data_table_row_selected(self) -> None:
        self.action_review()

    def _figures(self, league: League) -> list[Figure]:
        summary = league.summary
        rates = summary.top_rates(self.shell.variant, 3)
        return [
            Figure("Games", f"{len(league.games):,}"),
            Figure("Best", f"{league.ranked[0].score:,}" if league.games else "–", HIGHLIGHT),
            Figure("Mean", f"{summary.mean:,.0f}" if summary.games else "–"),
            *(Figure(f"Made {tile}", formats.percent(share)) for tile, share in rates.items()),
        ]

    def _show_list(self, cursor: int) -> None:
        league = self._standings.leagues.get(self._list)
        self._games = list(self._standings.history if league is None else league.ranked)[
            :_MOST_ROWS
        ]
        rows, align = [standings.COLUMNS, *map(standings.row, self._games)], standings.ALIGN
        notes = [
            self.shell.variant.remarks,
            standings.OLD_SCALE * self._standings.has_old_accuracies,
        ]
        if self._list == "themes":
            rows = [standings.THEME_COLUMNS, *(trend.row for trend in self._standings.trends)]
            self._games, align, notes = [], standings.THEME_ALIGN, ["9 has a drill for each"]
        heading, *lines = (
            [
                Text(cell, justify="right" if side == ">" else "left")
                for cell, side in zip(row, align, strict=True)
            ]
            for row in rows
        )
        self._rows.clear(columns=True).add_columns(*heading)
        self._rows.add_rows(lines)
        self._rows.move_cursor(row=cursor)
        self._rows.border_title = _LISTS[self._list] + ("" if lines else ": no games yet")
        self._rows.border_subtitle = " · ".join(filter(None, notes))

"""The person's records."""

import threading
from collections.abc import Sequence
from functools import partial
from time import monotonic
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import DataTable, Static

from tui2048.agents.base import Stop
from tui2048.engine.rules import Variant
from tui2048.records import pace, progress, standings
from tui2048.records.standings import League, Standings
from tui2048.services import formats, graphs
from tui2048.storage import records
from tui2048.storage.guard import reporting
from tui2048.storage.records import Entry

from ..shell import Shell
from ..widgets.chart import Chart
from ..widgets.panel import HIGHLIGHT, Figure, Panel, sentence
from ..widgets.top_bar import digit_of
from .page import BACK, LAST, Page
from .play import PlayScreen

_LISTS = {
    "history": "History",
    "unaided": "Best unaided games",
    "aided": "Best aided games",
    "pace": "The way to each tile",
    "themes": "Themes",
    "endgames": "Endgames",
}
#: Rows are slow to add, so a list grows by so many as the cursor or the view nears its end.
_ROWS_AT_ONCE = 40
#: While files that the index lacks are read, the screen is filled in this often.
_FIRST_REPORT_SECONDS, _REPORT_SECONDS = 0.1, 1.0
#: The graph of scores shows so many of the latest games.
_GRAPH_GAMES = 100


def open_screen(shell: Shell, playing: PlayScreen | None) -> Page:
    if playing is not None:
        playing.saved.flush()
    return RecordsScreen()


class RecordsScreen(Page):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("v", "review", "Review", tooltip="Review the chosen game; Enter does too"),
        Binding(
            "space,tab",
            "next_list",
            "List",
            tooltip="The history, the best games, the way to each tile, themes, or endgames",
        ),
        BACK,
        *LAST,
    ]
    HORIZONTAL_BREAKPOINTS = [*Page.HORIZONTAL_BREAKPOINTS, (116, "-roomy")]  # noqa: RUF012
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
        self._chosen: Entry | None = None
        self._chart, self._level = Chart("Accuracy"), Static(id="level")
        self._pace = Panel(_LISTS["pace"], id="pace")
        self._rows = DataTable[Text](cursor_type="row")
        top = Horizontal(*self._leagues.values(), self._chart, id="leagues")
        lower = Horizontal(self._rows, self._pace, id="lists")
        self.body = Vertical(self._level, top, lower, id="records")
        self._reading = Stop()
        #: Whether every game has been read.
        self.is_complete = False

    def on_mount(self) -> None:
        self.watch(self._rows, "scroll_y", self._add_rows, init=False)

    def on_screen_resume(self) -> None:
        self._reading.set()
        self._reading, self.is_complete = Stop(), False
        reading = partial(self._read, self.shell.variant, self._reading)
        threading.Thread(target=reading, name="records", daemon=True).start()

    def on_unmount(self) -> None:
        self._reading.set()

    def _read(self, rules: Variant, stop: Stop) -> None:
        """Runs on a thread of its own."""
        history, due = list[Entry](), monotonic() + _FIRST_REPORT_SECONDS

        def report(is_complete: bool) -> None:
            self.call_later(self._show, Standings.of(rules, list(history)), is_complete, stop)

        with reporting("read the records"):
            for entry in records.latest_first(rules.key):
                if stop.is_set():
                    return
                history.append(entry)
                if monotonic() > due:
                    report(False)
                    due = monotonic() + _REPORT_SECONDS
        report(True)

    def _show(self, read: Standings, is_complete: bool, stop: Stop) -> None:
        if stop.is_set():
            return
        self._standings, self.is_complete = read, is_complete
        self._level.display = read.form is not None
        level, _, rest = str(read.form).partition(". ")
        self._level.update(sentence((f"{level}. ", HIGHLIGHT), rest))
        for name, league in read.leagues.items():
            self._leagues[name].show(*self._figures(league))
            self._leagues[name].caption("" if is_complete else "reading…")
        self._plot(read)
        self._show_list(self._rows.cursor_row)

    def _plot(self, read: Standings) -> None:
        """The accuracy of the reviewed games; or until there are two, the latest scores."""
        self._chart.say("Your scores and accuracy will be drawn here.")
        if len(accuracies := read.accuracies) > 1:
            self._chart.retitle("Accuracy, by reviewed game")
            self._chart.plot(accuracies, top=100, axis=graphs.counting(1, len(accuracies)))
        elif (count := len(read.history)) > 1:
            scores = [game.score for game in read.history[:_GRAPH_GAMES]][::-1]
            self._chart.retitle("Score, by game")
            self._chart.plot(scores, axis=graphs.counting(count - len(scores) + 1, count))

    def action_next_list(self) -> None:
        names = list(_LISTS)
        self._list = names[(names.index(self._list) + 1) % len(names)]
        self._show_list(0)

    def action_review(self) -> None:
        if self._games:
            game = self._games[self._rows.cursor_row]
            self.shell.review(partial(records.load, game.path), game.name)

    def on_data_table_row_highlighted(self) -> None:
        if self._list == "history" or (self._games and self._rows.cursor_row):
            self._chosen = next(iter(self._games[self._rows.cursor_row :]), None)
        widths = [max(map(len, column)) + 1 for column in zip(*self._pace_rows(), strict=True)]
        heading, *lines = (" ".join(map(str.rjust, row, widths)) for row in self._pace_rows())
        self._pace.show(sentence(heading), *map(Content, lines))
        self._pace.caption(self._pace_note())
        self._add_rows()

    def on_data_table_row_selected(self) -> None:
        self.action_review()

    def _figures(self, league: League) -> list[Figure]:
        summary = league.summary
        rates = summary.top_rates(self.shell.variant, max(3, self.size.height // 7))
        return [
            Figure("Games", f"{len(league.games):,}"),
            Figure("Best", f"{league.ranked[0].score:,}" if league.games else "–", HIGHLIGHT),
            Figure("Mean", f"{summary.mean:,.0f}" if summary.games else "–"),
            *(Figure(f"Made {tile}", formats.percent(share)) for tile, share in rates.items()),
        ]

    def _pace_rows(self) -> list[tuple[str, ...]]:
        own = self._chosen.notes.milestones if self._chosen else ()
        return [pace.COLUMNS, *self._standings.pace.rows(own)]

    def _pace_note(self) -> str:
        game = f"{self._chosen.played:%Y-%m-%d %H:%M} · " if self._chosen else ""
        return f"{game}{pace.BEST_MARK} your best"

    def _show_list(self, cursor: int) -> None:
        read, self._games = self._standings, []
        if self._list == "themes":
            rows = [standings.THEME_COLUMNS, *(trend.row for trend in read.trends)]
            align, notes = standings.THEME_ALIGN, [f"{digit_of('learn')} has a drill for each"]
        elif self._list == "endgames":
            rows = [progress.COLUMNS, *(each.row for each in read.endgames)]
            align, notes = progress.ALIGN, [f"{digit_of('learn')} has the trainer"]
        elif self._list == "pace":
            rows, align, notes = self._pace_rows(), pace.ALIGN, [self._pace_note()]
        else:
            league = read.leagues.get(self._list)
            self._games = list(read.history if league is None else league.ranked)
            rows = [standings.COLUMNS, *map(standings.row, self._games[: cursor + _ROWS_AT_ONCE])]
            align = standings.ALIGN
            notes = [self.shell.variant.remarks, standings.OLD_SCALE * read.has_old_accuracies]
        heading, *lines = (_cells(row, align) for row in rows)
        self._rows.clear(columns=True).add_columns(*heading)
        self._rows.add_rows(lines)
        self._rows.move_cursor(row=cursor)
        self._rows.border_title = _LISTS[self._list] + ("" if lines else ": no games yet")
        self._rows.border_subtitle = " · ".join(filter(None, notes))

    def _add_rows(self) -> None:
        table, count = self._rows, self._rows.row_count
        if max(table.cursor_row, table.scroll_y + table.size.height) + 1 >= count:
            more = map(standings.row, self._games[count : count + _ROWS_AT_ONCE])
            table.add_rows(_cells(row, standings.ALIGN) for row in more)


def _cells(row: Sequence[str], align: str) -> list[Text]:
    pairs = zip(row, align, strict=True)
    return [Text(cell, justify="right" if side == ">" else "left") for cell, side in pairs]

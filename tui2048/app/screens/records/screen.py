"""The person's records."""

from collections.abc import Sequence
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import DataTable, Static

from tui2048.app.shell import Shell
from tui2048.app.widgets.chart import Chart
from tui2048.app.widgets.panel import HIGHLIGHT, Figure, Panel, key, sentence
from tui2048.app.widgets.top_bar import digit_of
from tui2048.display import formats, graphs
from tui2048.engine.game import Game
from tui2048.records import pace, progress, standings, trends
from tui2048.records.standings import League, Standings
from tui2048.storage import deleting, records
from tui2048.storage.guard import reporting
from tui2048.storage.records import Entry

from ..dialogs import Ask
from ..learn.practice import DrillScreen
from ..page import BACK, LAST, Page
from ..play.screen import PlayScreen
from .reader import RecordsReader

_LISTS = {
    "history": "History",
    "unaided": "Best unaided games",
    "aided": "Best aided games",
    "pace": "The way to each tile",
    "themes": "Themes",
    "endgames": "Endgames",
}
#: A list grows by this many rows as the cursor nears its end, since rows are slow to add.
_ROWS_AT_ONCE = 40
#: How many of the latest games the graph of scores shows.
_GRAPH_GAMES = 100


def open_screen(shell: Shell, playing: PlayScreen | None) -> Page:
    if playing is not None:
        playing.saved.flush()
    return RecordsScreen(playing)


class RecordsScreen(Page):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("g", "drill", "Drill", tooltip="Go to the drill for your weakness"),
        Binding("v", "review", "Review", tooltip="Review the chosen game; Enter does too"),
        Binding(
            "space,tab",
            "next_list",
            "List",
            tooltip="The history, the best games, the way to each tile, themes, or endgames",
        ),
        Binding("x,delete", "delete", "Delete", tooltip="Delete the chosen game, or all records"),
        BACK,
        *LAST,
    ]
    HORIZONTAL_BREAKPOINTS = [*Page.HORIZONTAL_BREAKPOINTS, (116, "-roomy")]  # noqa: RUF012
    AUTO_FOCUS = "DataTable"
    place = "records"
    about = (
        "Games with hints, undo, live coaching or a set-up position are aided, and ranked apart. "
        "Means and tile rates count finished games. The plan goes by your last five reviewed games."
    )

    def __init__(self, playing: PlayScreen | None = None) -> None:
        super().__init__()
        self._playing, self._plan = playing, Panel("Work on this", id="plan")
        self._standings, self._list = Standings(self.shell.variant, []), "history"
        self._games: list[Entry] = []
        self._leagues = {name: Panel(name.capitalize(), id=name) for name in ("unaided", "aided")}
        self._chosen: Entry | None = None
        self._chart, self._level = Chart("Accuracy"), Static(id="level")
        self._pace = Panel(_LISTS["pace"], id="pace")
        self._rows = DataTable[Text](cursor_type="row")
        top = Horizontal(*self._leagues.values(), self._chart, id="leagues")
        lower = Horizontal(self._rows, self._pace, id="lists")
        self.body = Vertical(self._plan, self._level, top, lower, id="records")
        self._reader = RecordsReader(self, self._show)
        #: Whether every game has been read, and the latest ones reviewed.
        self.is_complete = False

    def on_mount(self) -> None:
        self.watch(self._rows, "scroll_y", self._add_rows, init=False)

    def on_screen_resume(self) -> None:
        self.is_complete = False
        self._reader.start(self.shell.variant)

    def on_screen_suspend(self) -> None:
        self._reader.stop()

    def on_unmount(self) -> None:
        self._reader.stop()

    def _show(self, read: Standings, under_way: str) -> None:
        self._standings, self.is_complete = read, not under_way
        self._show_plan(read, under_way)
        self._level.display = read.form is not None
        level, _, rest = str(read.form).partition(". ")
        self._level.update(sentence((f"{level}. ", HIGHLIGHT), rest))
        for name, league in read.leagues.items():
            self._leagues[name].show(*self._figures(league))
        self._plot(read)
        self._show_list(self._rows.cursor_row)

    def _show_plan(self, read: Standings, under_way: str) -> None:
        self._plan.caption(under_way)
        if (plan := read.plan) is not None:
            said = f" {plan.evidence} {read.trend(plan.theme).sentence} "
            advice = plan.theme.advice, "bold $foreground"
            self._plan.say(advice, said, key("g"), " starts its drill.")
        elif any(game.errors and game.errors.costs is not None for game in read.history):
            self._plan.say("Your reviewed games show no weakness.")
        else:
            self._plan.say("Once a game is finished and reviewed, this names your costliest habit.")
        self._plan.refresh(layout=True)

    def action_drill(self) -> None:
        if (plan := self._standings.plan) is not None:
            self.app.push_screen(DrillScreen(plan.theme, self.shell.variant))

    def action_delete(self) -> None:
        game = self._games[self._rows.cursor_row] if self._games else None

        def answered(answer: str | None) -> None:
            if answer == "y" and game is not None:
                self._delete(game)
            elif answer == "a":
                question = f"Delete {deleting.EVERYTHING}? This can't be undone."
                ask = Ask("Delete all records", question, {"y": "Delete", "n": "No"})
                self.app.push_screen(ask, lambda sure: self._delete(None) if sure == "y" else None)

        question, buttons = "No game is chosen.", {"a": "All records", "n": "No"}
        if game is not None:
            which = f"{game.played:%Y-%m-%d %H:%M}, with {game.score:,} points"
            question, buttons = f"Delete the game of {which}, for good?", {"y": "Yes", **buttons}
        self.app.push_screen(Ask("Delete", question, buttons), answered)

    def _delete(self, game: Entry | None) -> None:
        """Delete a game, or with None all the records. The game in play is put away first."""
        playing = self._playing
        if playing is not None and (game is None or game.name == playing.saved.name):
            playing.begin(Game(playing.game.variant))
            playing.saved.flush()
        with reporting("delete that"):
            if game is None:
                deleting.delete_all(spared=None if playing is None else playing.saved.name)
            else:
                deleting.delete_game(records.entry(game.name))
        if playing is not None:
            playing.reread_records()
        self.on_screen_resume()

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
        rates = league.rates(self.shell.variant, max(3, self.size.height // 7))
        return [
            Figure("Games", f"{len(league.games):,}"),
            Figure("Best", f"{league.ranked[0].score:,}" if league.games else "–", HIGHLIGHT),
            Figure("Mean", f"{summary.mean:,.0f}" if summary.games else "–"),
            *(Figure(f"Made {tile}", formats.percent(share)) for tile, share in rates.items()),
        ]

    def _pace_rows(self) -> list[tuple[str, ...]]:
        milestones = self._chosen.notes.milestones if self._chosen else ()
        return [pace.COLUMNS, *self._standings.pace.rows(milestones)]

    def _pace_note(self) -> str:
        game = f"{self._chosen.played:%Y-%m-%d %H:%M} · " if self._chosen else ""
        return f"{game}{pace.BEST_MARK} your best"

    def _show_list(self, cursor: int) -> None:
        read, self._games = self._standings, []
        if self._list == "themes":
            rows = [trends.COLUMNS, *(trend.row for trend in read.trends)]
            align, notes = trends.ALIGN, [f"{digit_of('learn')} has a drill for each"]
        elif self._list == "endgames":
            rows = [progress.COLUMNS, *(endgame.row for endgame in read.endgames)]
            align, notes = progress.ALIGN, [f"{digit_of('learn')} has the trainer"]
        elif self._list == "pace":
            rows, align, notes = self._pace_rows(), pace.ALIGN, [self._pace_note()]
        else:
            league = read.leagues.get(self._list)
            self._games = list(read.history if league is None else league.ranked)
            rows = [standings.COLUMNS, *map(standings.row, self._games[: cursor + _ROWS_AT_ONCE])]
            align = standings.ALIGN
            notes = [
                self.shell.variant.remarks,
                standings.OLD_SCALE if read.has_old_accuracies else "",
            ]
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

"""Going through a game with the coach."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType

from tui2048.app import opening
from tui2048.app.shell import Shell
from tui2048.app.widgets.chart import Chart, Stretch
from tui2048.app.widgets.moves import GRADE_STYLES, MovesPanel, graded, move_name
from tui2048.app.widgets.panel import HIGHLIGHT, MUTED, key, sentence
from tui2048.app.widgets.table import GameTable
from tui2048.display import formats, graphs
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import InputError, describe
from tui2048.records.form import Form
from tui2048.storage import records
from tui2048.storage.guard import reporting
from tui2048.teaching import wording
from tui2048.teaching.hints.verdict import Verdict
from tui2048.teaching.reviews.episodes import Episode
from tui2048.teaching.reviews.review import Review

from ..dialogs import Type
from ..learn.practice import DrillScreen, RetryScreen
from ..page import BACK, FLIP, LAST, Page
from ..play.screen import PlayScreen
from .move_list import MoveList
from .reviewer import Reviewer
from .summary import Summary

_LINE_MOVES = 10
_NOT_YET = "The coach is still grading."


def open_screen(shell: Shell, playing: PlayScreen | None) -> Page:
    """The game in progress, or if it has not begun, the last one."""
    if playing is not None and playing.game.move_count:
        return ReviewScreen(playing.game.copy, playing.saved.name)
    with reporting("read the records"):
        for entry in records.entries(shell.variant.key):
            return ReviewScreen(partial(records.load, entry.path), entry.name)
    return ReviewScreen(partial(Game, shell.variant), None)


def _export(game: Game, text: str) -> Path:
    """Write a game to a new file, whose name a person typed."""
    try:
        if (path := Path(text.strip().strip("'\"")).expanduser().absolute()).exists():
            raise InputError(f"{path} exists already. Choose another name.")
        game.export(path)
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(describe(error)) from None
    return path


def _episodes_by_place(review: Review) -> dict[int, Episode]:
    """A review's episodes, by the place of the move that each is about.

    There are none until the whole game is graded.
    """
    told = () if review.game is None else (*review.story.saves, *review.episodes)
    return {episode.focus - 1: episode for episode in told}


class ReviewScreen(Page):
    """The review of a game.

    It opens on a summary and the last board, and fills in as the moves are graded.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,a,h", "step(-1)", "Back one", False, tooltip="The move before"),
        Binding("right,d,l", "step(1)", "Step", key_display="←→", tooltip="The next move"),
        Binding("up,w,k", "mistake(-1)", "Last mistake", False, tooltip="The mistake before"),
        Binding("down,s,j", "mistake(1)", "Mistakes", key_display="↑↓", tooltip="The next mistake"),
        Binding("home", "first", "First move", False, tooltip="The first move"),
        Binding("end,i", "summary", "Summary", False, tooltip="The summary, and the last board"),
        Binding(
            "space", "better", "Best line", False, tooltip="Play out the best line, a move a press"
        ),
        Binding("t", "retry", "Retry", tooltip="Try this move again"),
        Binding("p", "play_on", "Play on", False, tooltip="Start a game from this position"),
        Binding(
            "enter", "proceed", "Turning point", False, tooltip="To the turning point; then play on"
        ),
        Binding(
            "e",
            "episode",
            "Episodes",
            tooltip="The next stretch in which your chance fell or was saved",
        ),
        Binding("g", "drill", "Drill", tooltip="Go to the drill for this game's weakness"),
        FLIP,
        Binding("o", "open", "Open", False, tooltip="Open a game or a replay; or just paste one"),
        Binding("x", "export", "Export", False, tooltip="Export the game, as a replay or as CSV"),
        Binding(
            "m",
            "mine",
            "Mine",
            False,
            tooltip="Count a replay that you played towards your level; or no longer",
        ),
        BACK,
        *LAST,
    ]
    place = "review"
    about = (
        "The graph is the chance that a player of your level makes the next big tile. An episode "
        "is a stretch in which it fell. Click the graph, an episode or a move to go there."
    )

    def __init__(
        self, load: Callable[[], Game], name: str | None, rules: Variant | None = None
    ) -> None:
        """`load` is called on another thread. A game with a `name` is one of the person's own."""
        super().__init__()
        #: The review, once every move is graded.
        self.review: Review | None = None
        self.game: Game | None = None
        self._so_far = Review([])
        #: The move shown, counting from 0. One past the last, it is the summary.
        self.at = 0
        self._load, self._record, rules = load, name, rules or self.shell.variant
        self._line: Game | None = None
        self._shown_of_line, self._drills_when_graded = 0, False
        self._summary, self._list, self._moves = Summary(), MoveList(), MovesPanel("Move")
        self._chart = Chart("Your position")
        panels = self._chart, self._summary, self._list, self._moves
        self.body = self.table = GameTable(*panels, variant=rules).add_class("summed")
        self.table.spread(True)
        failed = partial(self._summary.say, "This game can't be reviewed.")
        self._reviewer = Reviewer(self, rules, self._show_review, self._on_compiling, failed)

    @property
    def _verdict(self) -> Verdict | None:
        graded_moves = self._so_far.verdicts
        return graded_moves[self.at] if self.at < len(graded_moves) else None

    @property
    def _is_on_summary(self) -> bool:
        return self.game is None or self.at == self.game.move_count

    def on_mount(self) -> None:
        self._reviewer.start(self._load, self._record)

    def on_unmount(self) -> None:
        self._reviewer.adviser.close()

    def _on_compiling(self) -> None:
        if self.review is None:
            self._chart.say(formats.COMPILING)

    def _show_review(self, game: Game, review: Review) -> None:
        if not game.move_count:
            self._summary.say(
                "Play some moves first, and the coach will grade them. Or paste a replay."
            )
            return
        is_waiting, self.at = self._verdict is None, self.at if self.game else game.move_count
        self.game, self._so_far, self.review = game, review, review if review.game else None
        self._summary.show_review(review, game)
        if self.review is None:
            self.table.brief(f"Grading: {len(review.verdicts) / game.move_count:.0%}")
        else:
            self.table.brief("Accuracy ", key(f"{review.accuracy:.1f}"))
        self._plot(review, game.move_count)
        if is_waiting:
            self._go_to(self.at)
        if self._drills_when_graded and self.review is not None and self.is_active:
            self.action_drill()

    def _plot(self, review: Review, moves: int) -> None:
        if not review.verdicts:
            self._chart.say("Loading the coach…")
            return
        worst_last = sorted(review.mistakes, key=lambda place: review.verdicts[place].cost)
        marks = {place: GRADE_STYLES[review.grades[place]] for place in worst_last}
        episodes = _episodes_by_place(review).values()
        marks |= {episode.key_move - 1: "bold $error" for episode in episodes if episode.key_move}
        known = next(
            (verdict.advice.chances for verdict in review.verdicts if verdict.advice.chances), None
        )
        stretches = []
        if known is None or not review.in_chances:
            self._chart.retitle("Your position, %")
        else:
            self._chart.retitle(f"{wording.title(known).partition(' of ')[0]}, %")
            self._chart.caption(wording.basis(known))
            stretches = [
                Stretch(target.first - 1, target.tile, target.made)
                for target in review.story.targets
            ]
        values = [100 * standing for standing in review.standings]
        self._chart.plot(values, marks, 100, graphs.counting(1, moves), moves, stretches)

    def action_step(self, by: int) -> None:
        self._go_to(0 if self._is_on_summary and by > 0 else self.at + by)

    def action_first(self) -> None:
        self._go_to(0)

    def action_summary(self) -> None:
        self._go_to(self.game.move_count if self.game else 0)

    def action_mistake(self, way: int) -> None:
        here = -1 if self._is_on_summary and way > 0 else self.at
        if beyond := [at for at in self._so_far.mistakes[::way] if (at - here) * way > 0]:
            self._go_to(beyond[0])
        else:
            so_far = " in the moves graded so far" if self.review is None else ""
            self.table.say(f"There is no {'later' if way > 0 else 'earlier'} mistake{so_far}.")

    def action_flip(self) -> None:
        self.table.flip()

    def action_episode(self) -> None:
        if not (places := sorted(_episodes_by_place(self._so_far))):
            self.table.say("This game has no episodes." if self.review else _NOT_YET)
            return
        here = -1 if self._is_on_summary else self.at
        self._go_to(next((place for place in places if place > here), places[0]))

    def action_proceed(self) -> None:
        if not self._is_on_summary:
            self.action_play_on()
        elif self.review is not None:
            worst = self.review.episodes[:1]
            self._go_to(worst[0].focus - 1 if worst else self.review.turning_point or 0)

    def action_better(self) -> None:
        if (verdict := self._verdict) is None:
            if self._is_on_summary:
                self.action_proceed()
            return
        self._shown_of_line += 1
        if self._line is not None:
            self._show_line(self._line)
        elif self._shown_of_line == 1:
            board, seed = verdict.board, self.at
            self.table.say("Finding the best line…" if self.review else _NOT_YET)
            self._reviewer.adviser.ask(
                lambda judge, stop: [judge.best_line(board, _LINE_MOVES, seed, stop)],
                partial(self._on_line, self.at),
            )

    def action_retry(self) -> None:
        if (verdict := self._verdict) is not None:
            self.app.push_screen(RetryScreen(verdict))
        elif self._is_on_summary:
            self.table.say("Go to a move first: ", key("↓"), " finds the mistakes.")
        else:
            self.table.say(_NOT_YET)

    def action_play_on(self) -> None:
        if self.game is not None:
            if (board := self.game.boards[self.at]).is_over:
                self.table.say("No move can be played on this board.")
            else:
                self.shell.play(Game(board=board))

    def action_open(self) -> None:
        def checked(text: str) -> str:
            opening.read(text, self.shell.variant)
            return text

        def open_it(text: str | None) -> None:
            if text is not None:
                self.shell.open_text(text)

        self.app.push_screen(
            Type("Open a game", "", checked, "A file, or a pasted replay"), open_it
        )

    def action_drill(self) -> None:
        """Go to the drill of the plan, as soon as there is one."""
        self._drills_when_graded = self.review is None
        if self.review is None or self.game is None:
            self.table.say(_NOT_YET)
        elif (plan := self.review.plan) is None:
            self.table.say("This game shows nothing to work on.")
        else:
            self.app.push_screen(DrillScreen(plan.theme, self.game.variant, self.review.drill))

    def action_export(self) -> None:
        def say_where(path: Path | None) -> None:
            if path is not None:
                self.notify(formats.printable(str(path)), title="Exported", markup=False)

        if self.game is not None:
            title, name = (
                "Export: .vrs for 2048verse, .csv or .json",
                f"{self._record or 'game'}.vrs",
            )
            self.app.push_screen(Type(title, name, partial(_export, self.game)), say_where)

    def action_mine(self) -> None:
        if self.game is None:
            return
        try:
            earlier, is_mine = Form.load(), not records.is_claimed(self.game)
            records.claim(self.game, is_mine)
        except (InputError, OSError) as error:
            self.table.say(describe(error))
            return
        counts = f"This game {'now' if is_mine else 'no longer'} counts towards your level."
        self.notify(f"{counts} {Form.load().news_since(earlier) or ''}".strip(), timeout=10)

    def on_chart_picked(self, message: Chart.Picked) -> None:
        self._go_to(message.place)

    def _on_line(self, place: int, line: Game) -> None:
        if place == self.at and self._shown_of_line:
            self._show_line(line)

    def _show_line(self, line: Game) -> None:
        self._line, shown = line, self._shown_of_line
        if shown > line.move_count:
            self._go_to(self.at)
            return
        boards, moves = line.boards, line.moves
        self.table.board_view.show(boards[shown], (boards[shown - 1], moves[shown - 1]))
        arrows = [
            (f"{formats.ARROWS[move]} ", HIGHLIGHT if place < shown else MUTED)
            for place, move in enumerate(moves)
        ]
        self.table.say(
            "Best line: ", *arrows, "\nThe new tiles are made up. ", key("Space"), " goes on."
        )

    def _go_to(self, place: int) -> None:
        if (game := self.game) is None:
            return
        place, boards = min(max(place, 0), game.move_count), game.boards
        last = self._verdict if place == self.at + 1 and self._line is None else None
        self.at, self._line, self._shown_of_line = place, None, 0
        self.table.set_class(self._is_on_summary, "summed").spread(self._is_on_summary)
        after = None if last is None else (last.board, last.played)
        self.table.board_view.show(boards[place], after)
        if (verdict := self._verdict) is not None:
            self._show_move(self._so_far, verdict, game.move_count)
        elif not self._is_on_summary:
            self._show_ungraded(game)
        elif self.review is not None:
            self._show_turn(self.review)
        else:
            self.table.say("Grading. ", key("→"), " steps through the game meanwhile.")

    def _show_ungraded(self, game: Game) -> None:
        self._chart.point_at(self.at)
        self._list.retitle(f"Move {self.at + 1:,} of {game.move_count:,}")
        self._list.point_at(Review([]), 0)
        self._moves.say("The coach has not come this far yet.")
        self.table.say(f"You played {move_name(game.moves[self.at])}.")

    def _show_turn(self, review: Review) -> None:
        turn = review.episodes[0].focus - 1 if review.episodes else review.turning_point
        self._chart.point_at(len(review.verdicts) - 1 if turn is None else turn)
        if turn is None:
            self.table.say("Every move was sound. ", key("→"), " steps through them.")
        else:
            self.table.say(key("Enter"), f" shows move {turn + 1:,}, where most was lost.")

    def _show_move(self, review: Review, verdict: Verdict, moves: int) -> None:
        self._chart.point_at(self.at)
        self._list.retitle(f"Move {self.at + 1:,} of {moves:,}")
        self._list.point_at(review, self.at)
        is_sound, reason = verdict.grade.is_sound, verdict.reason
        why = wording.why(verdict) if reason or not is_sound else wording.tie(verdict.advice)
        marks = {verdict.played: GRADE_STYLES[verdict.grade]}
        self._moves.show_advice(verdict.advice, sentence((why or "", "$foreground")), marks=marks)
        if (episode := _episodes_by_place(review).get(self.at)) is not None:
            self.table.say((episode.summary, "$foreground"))
        elif self.at == moves - 1 and review.story.ending:
            self.table.say((review.story.ending, "$foreground"))
        elif is_sound:
            self.table.say(f"You played {move_name(verdict.played)}: ", graded(verdict.grade), ".")
        else:
            self.table.say(
                *(
                    f"You played {move_name(verdict.played)}: ",
                    graded(verdict.grade),
                    ". Best was ",
                ),
                *(key(move_name(verdict.advised)), ". ", key("f"), " compares them."),
            )
        if not is_sound:
            self.table.point_out(verdict.board, verdict.advised, verdict.played, reason)

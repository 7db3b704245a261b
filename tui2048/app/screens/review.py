"""Going through a game with the coach."""

from collections.abc import Callable, Iterator
from functools import partial
from time import monotonic
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content

from tui2048.agents.base import Stop
from tui2048.coach.grading import Grade, Verdict
from tui2048.coach.judge import Judge
from tui2048.coach.reasons import reason
from tui2048.coach.review import Review, verdicts
from tui2048.engine.game import Game
from tui2048.services import formats
from tui2048.storage import records
from tui2048.storage.guard import reporting

from ..adviser import Adviser
from ..shell import Shell
from ..widgets.chart import Chart
from ..widgets.moves import GRADE_STYLES, MovesPanel, graded, move_name
from ..widgets.panel import HIGHLIGHT, Bar, Figure, Panel, key, sentence
from ..widgets.table import GameTable
from .page import BACK, LAST, Page
from .play import PlayScreen

_PROGRESS_SECONDS = 0.1


def open_screen(shell: Shell, playing: PlayScreen | None) -> Page:
    """The game in progress, or if it has not begun, the last one."""
    if playing is not None and playing.game.move_count:
        return ReviewScreen(playing.game.copy, playing.saved.name)
    with reporting("read the records"):
        for entry in records.entries(shell.variant.key):
            return ReviewScreen(partial(records.load, entry.path), entry.name)
    return ReviewScreen(partial(Game, shell.variant), None)


class ReviewScreen(Page):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,a,h", "step(-1)", "Back one", False, tooltip="The move before"),
        Binding("right,d,l", "step(1)", "Step", key_display="←→", tooltip="The next move"),
        Binding("up,w,k", "mistake(-1)", "Last mistake", False, tooltip="The mistake before"),
        Binding("down,s,j", "mistake(1)", "Mistakes", key_display="↑↓", tooltip="The next mistake"),
        Binding("home", "step(-1000000)", "First move", False, tooltip="The first move"),
        Binding("end", "step(1000000)", "Last move", False, tooltip="The last move"),
        Binding(
            "space", "better", "Best", tooltip="Show the best move on the board, or take it back"
        ),
        Binding("p,enter", "play_on", "Play on", tooltip="Start a game from this position"),
        BACK,
        *LAST,
    ]
    place = "review"
    about = (
        "Each move is graded by the share of the best move's value that it gave up: 1% is an "
        "inaccuracy, 3% a mistake and 8% a blunder. Blunders are kept for practice. Click the "
        "graph to go to a move."
    )

    def __init__(self, load: Callable[[], Game], name: str | None) -> None:
        """`load` is called on another thread. A game with a `name` is one of the person's own."""
        super().__init__()
        self.review: Review | None = None
        #: The move shown, counting from 0.
        self.at = 0
        self._load, self._record, self._showing_best = load, name, False
        self._summary, self._moves = Panel("Review", id="summary"), MovesPanel("Move")
        self._chart = Chart("Your position")
        self.body = self.table = GameTable(self._summary, self._moves, self._chart)
        compiling = partial(self._summary.say, formats.COMPILING)
        failed = partial(self._summary.say, "This game can't be reviewed.")
        judge = partial(Judge, self.shell.variant)
        self._adviser = Adviser(self, self.shell.variant, judge, compiling, failed)

    def on_mount(self) -> None:
        self._summary.say("Loading the coach…")
        self._adviser.ask(self._grade, self._on_progress)

    def on_unmount(self) -> None:
        self._adviser.close()

    def _grade(self, judge: Judge, stop: Stop) -> Iterator[float | Review]:
        """Runs on the adviser's thread."""
        game, done, reported = self._load(), list[Verdict](), 0.0
        for verdict in verdicts(game, judge, stop):
            done.append(verdict)
            if monotonic() > reported + _PROGRESS_SECONDS:
                reported = monotonic()
                yield len(done) / game.move_count
        review = Review(done)
        if self._record is not None and done and not stop.is_set():
            with reporting("keep the review"):
                review.remember(self._record)
        yield review

    def _on_progress(self, progress: float | Review) -> None:
        if not isinstance(progress, Review):
            self._summary.show(Bar(sentence("Grading"), progress, Content(f"{progress:.0%}")))
            self.table.brief(f"Grading: {progress:.0%}")
        elif not progress.verdicts:
            self._summary.say("Play some moves first, and the coach will grade them.")
        else:
            self._show_review(progress)

    def _show_review(self, review: Review) -> None:
        self.review, poor = review, [grade for grade in Grade if not grade.is_sound]
        names = ("Inaccuracies", "Mistakes", "Blunders")
        self._summary.show(
            Figure("Accuracy", f"{review.accuracy:.1f}", HIGHLIGHT),
            *(
                Figure(name, f"{review.counts[grade]:,}", GRADE_STYLES[grade])
                for name, grade in zip(names, poor, strict=True)
            ),
        )
        self._summary.caption("exact" * review.is_exact)
        self.table.brief("Accuracy ", key(f"{review.accuracy:.1f}"))
        worst_last = sorted(review.mistakes, key=lambda place: review.verdicts[place].share)
        marks = {place: GRADE_STYLES[review.grades[place]] for place in worst_last}
        self._chart.plot(review.curve, marks)
        self._go_to(review.mistakes[0] if review.mistakes else 0)

    def action_step(self, by: int) -> None:
        self._go_to(self.at + by)

    def action_mistake(self, way: int) -> None:
        if self.review is not None:
            beyond = [at for at in self.review.mistakes[::way] if (at - self.at) * way > 0]
            if beyond:
                self._go_to(beyond[0])
            else:
                self.table.say(f"There is no {'later' if way > 0 else 'earlier'} mistake.")

    def action_better(self) -> None:
        if self.review is None or self._showing_best:
            self._go_to(self.at)
            return
        verdict, self._showing_best = self.review.verdicts[self.at], True
        after = verdict.analysis.moves[verdict.best].board
        self.table.board_view.show(after, (verdict.analysis.board, verdict.best))
        self.table.say("After ", key(move_name(verdict.best)), ", the best move.")

    def action_play_on(self) -> None:
        if self.review is not None:
            self.shell.play(Game(board=self.review.verdicts[self.at].analysis.board))

    def on_chart_picked(self, message: Chart.Picked) -> None:
        self._go_to(message.place)

    def _go_to(self, place: int) -> None:
        if self.review is None:
            return
        graded_moves, last = self.review.verdicts, self.review.verdicts[self.at]
        place = min(max(place, 0), len(graded_moves) - 1)
        after = (last.analysis.board, last.played) if place == self.at + 1 else None
        self.at, self._showing_best, verdict = place, False, graded_moves[place]
        self.table.board_view.show(verdict.analysis.board, after)
        self._chart.point_at(place)
        self._moves.border_title = f"Move {place + 1:,} of {len(graded_moves):,}"
        self._moves.caption("exact" * verdict.analysis.exact)
        why = None if verdict.grade.is_sound else reason(verdict.analysis, verdict.played)
        marks = {verdict.played: GRADE_STYLES[verdict.grade]}
        self._moves.show_moves(verdict.analysis, sentence((why or "", "$foreground")), marks=marks)
        better = () if verdict.grade.is_sound else (". Best was ", key(move_name(verdict.best)))
        self.table.say(
            f"You played {move_name(verdict.played)}: ", graded(verdict.grade), *better, "."
        )

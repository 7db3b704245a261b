"""Asking for a hint and showing it, with chances that refine. Playing and analysing share this."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from textual.widget import Widget

from tui2048.agents.base import Analysis, Stop
from tui2048.engine.board import Board
from tui2048.engine.rules import Variant
from tui2048.services import formats
from tui2048.services.choice import AgentChoice
from tui2048.teaching import chances, wording
from tui2048.teaching.advice import Advice, Tutor
from tui2048.teaching.chances import Chances
from tui2048.teaching.odds import Odds

from .adviser import Adviser
from .widgets.moves import MovesPanel, exact_line, rollouts_line
from .widgets.panel import Line, Part, key, sentence


class Hints:
    """The hint for a screen's board: who gives it, and the panel that shows it."""

    def __init__(
        self,
        screen: Widget,
        panel: MovesPanel,
        variant: Variant,
        on_hint: Callable[[Advice], None],
    ) -> None:
        self.advice: Advice | None = None
        self.asking = False
        self._screen, self._panel, self._variant, self._on_hint = screen, panel, variant, on_hint
        self._adviser: Adviser[Tutor] | None = None
        self._is_compiling = False

    @property
    def hint(self) -> Analysis | None:
        """The analysis behind the advice."""
        return None if self.advice is None else self.advice.analysis

    @property
    def chances(self) -> Chances | None:
        """The chances that the advice shows."""
        return None if self.advice is None else self.advice.shown

    @property
    def odds(self) -> Odds | None:
        """The odds after the advised move, where rollouts gave them."""
        known, move = self.chances, self.advice.move if self.advice else None
        if known is None or not known.rollouts or move is None:
            return None
        return Odds(known.target, round(known.moves[move] * known.rollouts), known.rollouts)

    def take_from(self, choice: AgentChoice) -> None:
        self.close()
        build = partial(Tutor, self._variant, choice)
        failed = partial(self.forget, "There is no hint.")
        self._adviser = Adviser(self._screen, self._variant, build, self._on_compiling, failed)
        self.advice, self.asking = None, False

    def warm_up(self) -> None:
        if self._adviser is not None:
            self._adviser.warm_up()

    def ask(self, board: Board) -> None:
        def job(tutor: Tutor, stop: Stop) -> Iterator[Advice]:
            from tui2048.agents.tables import holes

            with holes.announced(partial(self._screen.call_later, self._say_solving, stop)):
                advice = tutor.advise(board, stop)
            _ = advice.reason  # It is worked out here, off the screen's thread.
            yield advice
            for refined in (
                () if advice.shown else chances.refining(tutor.agent, advice.analysis, stop)
            ):
                yield replace(advice, chances=refined)

        if self._adviser is not None and self.hint is None and not self.asking:
            self.asking = True
            self._say_why_it_waits()
            self._adviser.ask(job, self._show)

    def give(self, analysis: Analysis) -> None:
        """Show an exact answer that was found elsewhere."""
        self.advice = Advice(analysis, Chances.in_table(analysis))
        self._panel.show_moves(analysis, exact_line(analysis), chances=self.chances)
        self._panel.caption("exact")
        self._on_hint(self.advice)

    def forget(self, *prompt: Part) -> None:
        """Cancel the hint, and show a prompt in its place."""
        if self._adviser is not None:
            self._adviser.cancel()
        self.advice, self.asking = None, False
        self._panel.say(*prompt)
        self._panel.caption("")

    def close(self) -> None:
        if self._adviser is not None:
            self._adviser.close()

    def _on_compiling(self) -> None:
        self._is_compiling = True
        if self.asking:
            self._say_why_it_waits()

    def _say_solving(self, stop: Stop) -> None:
        if not stop.is_set():
            self._panel.say(formats.SOLVING)

    def _say_why_it_waits(self) -> None:
        if self._adviser is not None and self._adviser.is_ready:
            self._panel.say("Thinking…")
        else:
            self._panel.say(formats.COMPILING if self._is_compiling else "Loading the coach…")

    def _show(self, advice: Advice) -> None:
        is_new, self.advice, self.asking = self.advice is None, advice, False
        analysis, below = advice.analysis, list[Line]()
        if remark := wording.remark(advice):
            below.append(sentence((remark, "$foreground")))
        if figure := wording.table_figure(analysis, advice.shown):
            below.append(sentence(figure))
        if missing := wording.missing_chances(advice):
            offer = " On the analysis board, ", key("v"), " solves it."
            below.append(sentence(missing, *offer * bool(wording.worth_solving(advice))))
        if self.odds is not None:
            who = analysis.source if advice.in_detail else "Playing fast, the coach"
            below.append(rollouts_line(self.odds, who))
        self._panel.show_advice(advice, *below)
        if is_new:
            self._on_hint(advice)

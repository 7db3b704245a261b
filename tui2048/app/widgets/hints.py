"""Asking for a hint, and showing it. Playing and analysing share this."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from textual.widget import Widget

from tui2048.agents.base import Chances, Stop
from tui2048.display import formats
from tui2048.engine.board import Board
from tui2048.teaching import wording
from tui2048.teaching.hints import rollouts
from tui2048.teaching.hints.advice import Advice
from tui2048.teaching.hints.hint import needs_rollouts
from tui2048.teaching.hints.judge import Judge

from ..jobs.adviser import Adviser
from ..shell import shell_of
from .moves import MovesPanel, exact_line
from .panel import Line, Part, key, sentence
from .top_bar import digit_of


class Hints:
    """The hint for a screen's board: who gives it, and the panel that shows it."""

    def __init__(
        self, screen: Widget, panel: MovesPanel, judge: Judge, on_hint: Callable[[Advice], None]
    ) -> None:
        self.advice: Advice | None = None
        #: If the advice has no chances: the agent's chances from its rollouts so far.
        self.rollouts: Chances | None = None
        self.asking = self._is_compiling = False
        self._screen, self._panel, self._on_hint = screen, panel, on_hint
        self._judge, self._adviser = judge, self._adviser_for(judge)

    def take_from(self, judge: Judge) -> None:
        """Have another judge give the hints."""
        self.close()
        self._judge, self._adviser = judge, self._adviser_for(judge)
        self.advice, self.rollouts, self.asking = None, None, False

    def warm_up(self) -> None:
        self._adviser.warm_up()

    def ask(self, board: Board) -> None:
        wants_details = shell_of(self._screen).settings.details

        def job(judge: Judge, stop: Stop) -> Iterator[tuple[Advice, Chances | None]]:
            from tui2048.agents.tables import holes

            with holes.announced(partial(self._screen.call_later, self._say_solving, stop)):
                advice = judge.advise(board, stop)
                if wants_details and advice.is_personal:
                    advice = replace(advice, analysis=judge.agent.analyse(board, stop))
            _ = advice.reason  # It is worked out here, off the screen's thread.
            yield advice, None
            if needs_rollouts(advice):
                yield from (
                    (advice, chances) for chances in rollouts.refining(judge.agent, board, stop)
                )

        if self.advice is None and not self.asking:
            self.asking = True
            self._say_why_it_waits()
            self._adviser.ask(job, lambda answer: self._show(*answer))

    def give(self, advice: Advice) -> None:
        """Show a table's advice, which was found elsewhere."""
        self.advice = advice
        self._panel.show_moves(advice.analysis, exact_line(advice.analysis))
        self._panel.caption("exact")
        self._on_hint(advice)

    def forget(self, *prompt: Part) -> None:
        """Cancel the hint, and show a prompt in its place."""
        self._adviser.cancel()
        self.advice, self.rollouts, self.asking = None, None, False
        self._panel.say(*prompt)
        self._panel.caption("")

    def close(self) -> None:
        self._adviser.close()

    def _adviser_for(self, judge: Judge) -> Adviser:
        failed = partial(self.forget, "There is no hint.")
        return Adviser(self._screen, judge, self._on_compiling, failed)

    def _on_compiling(self) -> None:
        self._is_compiling = True
        if self.asking:
            self._say_why_it_waits()

    def _say_solving(self, stop: Stop) -> None:
        if not stop.is_set():
            self._panel.say(formats.SOLVING)

    def _say_why_it_waits(self) -> None:
        if self._adviser.is_ready:
            self._panel.say("Thinking…")
        else:
            self._panel.say(formats.COMPILING if self._is_compiling else "Loading the coach…")

    def _show(self, advice: Advice, played_on: Chances | None) -> None:
        is_new, self.asking = self.advice is None, False
        self.advice, self.rollouts, below = advice, played_on, list[Line]()
        if remark := wording.remark(advice):
            below.append(sentence((remark, "$foreground")))
        if missing := wording.missing_chances(advice):
            offer = " On the analysis board, ", key("v"), " solves it."
            below.append(sentence(missing, *offer if wording.worth_solving(advice) else ()))
        if played_on is not None and advice.move is not None:
            who = advice.analysis.source if self._judge.is_chosen else "the coach"
            below.append(sentence(wording.rollouts(played_on, advice.move, who)))
        name = None if self._judge.is_coach else advice.analysis.source
        if name:
            way = "To go back to the coach, change Hints from in Settings ("
            below.append(sentence(way, key(digit_of("settings")), ")."))
        self._panel.show_advice(advice, *below, details=self._judge.is_chosen)
        if name:
            self._panel.retitle(f"Hint from {name}")
        if is_new:
            self._on_hint(advice)

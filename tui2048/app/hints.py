"""Asking for a hint and showing it, with chances that refine. Playing and analysing share this."""

from collections.abc import Callable, Iterator
from functools import partial

from textual.widget import Widget

from tui2048.agents.base import Agent, Analysis, Stop
from tui2048.engine.board import Board
from tui2048.engine.rules import Variant
from tui2048.services import formats
from tui2048.services.choice import AgentChoice
from tui2048.services.roster import build_agent
from tui2048.teaching import chances, wording
from tui2048.teaching.chances import Chances
from tui2048.teaching.odds import Odds
from tui2048.teaching.reasons import reason

from .adviser import Adviser
from .widgets.moves import MovesPanel, exact_line, rollouts_line
from .widgets.panel import Line, Part, sentence

_Answer = tuple[Analysis, Chances | None]


class Hints:
    def __init__(
        self,
        screen: Widget,
        panel: MovesPanel,
        variant: Variant,
        on_hint: Callable[[Analysis], None],
    ) -> None:
        self.hint: Analysis | None = None
        self.chances: Chances | None = None
        self.asking = False
        self._screen, self._panel, self._variant, self._on_hint = screen, panel, variant, on_hint
        self._adviser: Adviser[Agent] | None = None
        self._waiting_text = "Thinking…"

    @property
    def odds(self) -> Odds | None:
        """Of the best move, where rollouts gave them."""
        known, hint = self.chances, self.hint
        if known is None or not known.rollouts or hint is None or hint.best is None:
            return None
        return Odds(known.target, round(known.moves[hint.best] * known.rollouts), known.rollouts)

    def take_from(self, choice: AgentChoice) -> None:
        self.close()
        build = partial(build_agent, choice, self._variant)
        failed = partial(self.forget, "There is no hint.")
        self._adviser = Adviser(self._screen, self._variant, build, self._on_compiling, failed)
        self.hint, self.asking = None, False

    def warm_up(self) -> None:
        if self._adviser is not None:
            self._adviser.warm_up()

    def ask(self, board: Board) -> None:
        def job(agent: Agent, stop: Stop) -> Iterator[_Answer]:
            analysis = agent.analyse(board, stop)
            yield analysis, (known := chances.known(agent, analysis))
            for refined in () if known else chances.refining(agent, analysis, stop):
                yield analysis, refined

        if self._adviser is not None and self.hint is None and not self.asking:
            self.asking = True
            self._panel.say(self._waiting_text)
            self._adviser.ask(job, self._show)

    def give(self, analysis: Analysis) -> None:
        """Show an exact answer that was found elsewhere."""
        self.hint = analysis
        self._panel.show_moves(analysis, exact_line(analysis), chances=Chances.in_table(analysis))
        self._panel.caption("exact")
        self._on_hint(analysis)

    def forget(self, *prompt: Part) -> None:
        """Cancel the hint, and show a prompt in its place."""
        if self._adviser is not None:
            self._adviser.cancel()
        self.hint, self.chances, self.asking = None, None, False
        self._panel.say(*prompt)
        self._panel.caption("")

    def close(self) -> None:
        if self._adviser is not None:
            self._adviser.close()

    def _on_compiling(self) -> None:
        self._waiting_text = formats.COMPILING
        if self.asking:
            self._panel.say(self._waiting_text)

    def _show(self, answer: _Answer) -> None:
        analysis, self.chances = answer
        is_new, self.hint, self.asking = self.hint is None, analysis, False
        self._waiting_text = "Thinking…"
        below: list[Line] = [] if self.odds is None else [rollouts_line(self.odds, analysis.source)]
        if figure := wording.table_figure(analysis, self.chances):
            below.insert(0, sentence(figure))
        if why := reason(analysis):
            below.insert(0, sentence((why, "$foreground")))
        self._panel.show_moves(analysis, *below, chances=self.chances)
        self._panel.credit(analysis)
        if is_new:
            self._on_hint(analysis)

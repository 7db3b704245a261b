"""All that the coach says in play: a hint or the last move's grade, above a graph of the chance."""

from textual.content import Content

from tui2048.app.widgets.chart import Graph
from tui2048.app.widgets.moves import MovesPanel
from tui2048.app.widgets.panel import MUTED, Line, Part, sentence
from tui2048.display.graphs import counting, filled
from tui2048.engine.board import Direction
from tui2048.teaching.hints.advice import Advice

#: How many of the latest moves the graph shows.
_GRAPH_MOVES = 200
_LEAST_GRAPH_ROWS, _MOST_GRAPH_ROWS = 3, 16


class CoachPanel(MovesPanel):
    """The coach's words, above a graph of the chance, which takes the rows that are left."""

    def __init__(self) -> None:
        super().__init__("Coach")
        #: By the number of moves played: the chance that was shown, in per cent.
        self.chances: dict[int, float] = {}
        self._grade: list[Line] = []
        self._target = 0

    def show_grade(self, *parts: Part) -> None:
        """Show the last move's grade, above any other text but a hint."""
        if parts or self._grade:
            self._grade = [sentence(*parts), Content()] if parts else []
            self.refresh()

    def note_chance(self, moves: int, advice: Advice, move: Direction) -> None:
        """Add a move's chance to the graph, if the advice has one."""
        if advice.chances is not None:
            if advice.chances.target != self._target:  # A new target starts a graph of its own.
                self.clear_chances()
            self._target = advice.chances.target
            self.chances[moves] = 100 * advice.figures[move]
            self.refresh()

    def clear_chances(self) -> None:
        self.chances = {}

    def forget_after(self, moves: int) -> None:
        """Drop the grade, and the chances of all but the first `moves` moves."""
        self.chances = {at: chance for at, chance in self.chances.items() if at <= moves}
        self.show_grade()

    def entitle(self, text: str) -> None:
        """Say what the bars measure.

        That goes above them, since the border has the coach's name.
        """
        self._lines = [Content.styled(text, "bold"), *self._lines]
        self._first_bar = 1

    def render(self) -> Content:
        width, height = self.content_size
        said = self._lines if self._order else [*self._grade, *self._lines]
        lines = [
            row
            for line in said
            for row in (line if isinstance(line, Content) else line.fitted(width)).wrap(width or 1)
        ]
        room = min(height - len(lines), _MOST_GRAPH_ROWS)
        if len(self.chances) > 1 and room >= _LEAST_GRAPH_ROWS:
            has_title = room > _LEAST_GRAPH_ROWS + 2
            title = [Content.styled(f"Chance of {self._target}, %", MUTED)] if has_title else []
            graph = self._graph().lines(width, room - has_title - (room > _LEAST_GRAPH_ROWS + 3))
            lines += [Content()] * (height - len(lines) - len(graph) - has_title) + title + graph
        return Content("\n").join(lines)

    def _graph(self) -> Graph:
        last = max(self.chances)
        latest = {at: chance for at, chance in self.chances.items() if at >= last - _GRAPH_MOVES}
        return Graph(filled(latest, _GRAPH_MOVES), 100, counting(min(latest), last))

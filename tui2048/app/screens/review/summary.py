"""The summary of a review: its result, its episodes, and the one thing to work on."""

from textwrap import wrap

from textual.content import Content

from tui2048.app.widgets.moves import GRADE_STYLES, move_name
from tui2048.app.widgets.panel import HIGHLIGHT, MUTED, Bar, Line, Part, key, sentence
from tui2048.display import formats
from tui2048.engine.game import Game
from tui2048.teaching import wording
from tui2048.teaching.hints.standards import Grade
from tui2048.teaching.reviews.episodes import Episode
from tui2048.teaching.reviews.review import Review

from .move_list import PlacesPanel

#: A line of the summary, and the move that a click on it goes to.
_Row = tuple[Line, int | None]
_COSTLIEST = 5
_COUNTED = {Grade.INACCURACY: "Inaccuracies", Grade.MISTAKE: "Mistakes", Grade.BLUNDER: "Blunders"}
#: The summary's optional sentences are shown only if they leave the graph this many rows.
_GRAPH_ROWS = 9
#: The columns that an episode's description needs, to stand beside its moves.
_LEAST_DESCRIPTION = 40


class Summary(PlacesPanel):
    """The summary of a review.

    It takes the rows that it needs, and the graph above it has the rest.
    """

    def __init__(self) -> None:
        super().__init__("Review", id="overview")
        self._review: Review | None = None
        self._game: Game | None = None

    def show_review(self, review: Review, game: Game) -> None:
        """Sum up the review of a game, or of its first moves."""
        self._review, self._game = review, game
        self.retitle(
            f"{wording.result(game)}, with {game.board.top_tile} and {game.score:,} points"
        )
        took = formats.clock(game.notes.seconds) if game.notes.seconds >= 1 else ""
        self.caption(" · ".join(filter(None, [took, "exact" if review.is_exact else ""])))
        self.on_resize()

    def on_resize(self) -> None:
        if (review := self._review) is None or (game := self._game) is None:
            return
        accuracy = "Accuracy ", key(f"{review.accuracy:.1f}" if review.verdicts else "–")
        if len(rows := self._wrapped(None, *accuracy, "  ", *_counts(review))) > 1:
            rows = self._wrapped(None, *accuracy) + self._wrapped(None, *_counts(review))
        if review.game is None:
            done = len(review.verdicts) / game.move_count
            rows.append((Bar(sentence("Grading"), done, Content(f"{done:.0%}")), None))
        else:
            rows = self._told(review, rows)
        self.styles.height = len(rows) + 2
        self.places = [place for _, place in rows]
        self.show(*(line for line, _ in rows))

    def _told(self, review: Review, counts: list[_Row]) -> list[_Row]:
        """A finished review. Its episodes and its plan always show in full."""
        story, plan = review.story, self._plan(review)
        told = sorted([*story.episodes, *story.saves], key=lambda episode: episode.first)
        body = self._episodes(told) + ([] if story.episodes else _costliest(review))
        for missed in story.missed_wins:
            body += self._wrapped(story.passed_over[0] - 1, missed)
        room = self.screen.size.height - _GRAPH_ROWS - len(counts + body + plan) - 5
        spare = (story.ending, len(review.verdicts) - 1), (story.opening, None)
        for text, place in spare:
            if text and len(rows := self._wrapped(place, text)) <= room:
                body, room = body + rows, room - len(rows)
        gap: list[_Row] = [(Content(), None)] if room >= 2 and body else []
        return [*counts, *gap, *body, *gap, *plan]

    def _episodes(self, told: list[Episode]) -> list[_Row]:
        """The lines of the episodes: a table whose last column wraps, or in a narrow panel goes on
        a line below.
        """
        heads = [(episode.moves, episode.change.replace(" to ", "→")) for episode in told]
        moves_width = max((len(moves) for moves, _ in heads), default=0)
        change_width = max((len(change) for _, change in heads), default=0)
        indent, rows = moves_width + change_width + 2, list[_Row]()
        if is_stacked := self.content_size.width - indent < _LEAST_DESCRIPTION:
            indent = 2
        width = max(self.content_size.width - indent, 10)
        for episode, (moves, change) in zip(told, heads, strict=True):
            style = "$success" if episode.fall < 0 else "$warning" if episode.key_move else MUTED
            head = Content.assemble(
                (moves.ljust(moves_width), MUTED), " ", (change.rjust(change_width), style), " "
            )
            if is_stacked:
                rows.append((head, episode.focus - 1))
                head = Content(" " * indent)
            happening = f"{episode.happening[0].upper()}{episode.happening[1:]}."
            for line in wrap(happening, width):
                rows.append((head + line, episode.focus - 1))
                head = Content(" " * indent)
        return rows

    def _plan(self, review: Review) -> list[_Row]:
        if (plan := review.plan) is None:
            return []
        advice = ("Work on this: ", HIGHLIGHT), (plan.theme.advice, "bold $foreground")
        drill = " ", key("g"), " starts its drill."
        return self._wrapped(plan.moves[0] - 1, *advice, f" {plan.evidence}", *drill)

    def _wrapped(self, place: int | None, *parts: Part) -> list[_Row]:
        return [(line, place) for line in sentence(*parts).wrap(max(self.content_size.width, 10))]


def _counts(review: Review) -> list[Part]:
    parts = list[Part]()
    for grade, name in _COUNTED.items():
        parts += ["  ", f"{name} ", (f"{review.counts[grade]:,}", GRADE_STYLES[grade])]
    return parts[1:]


def _costliest(review: Review) -> list[_Row]:
    rows = list[_Row]()
    for place in sorted(review.costliest[:_COSTLIEST]):
        verdict = review.verdicts[place]
        grade = verdict.grade.value, GRADE_STYLES[verdict.grade]
        rows.append((sentence(f"Move {place + 1:,}, {move_name(verdict.played)}: ", grade), place))
    return rows

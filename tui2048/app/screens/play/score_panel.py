"""The score and the best score, as large as there is room for."""

from textual.content import Content

from tui2048.app.board.digits import lined
from tui2048.app.widgets.panel import HIGHLIGHT, MUTED, Figure, Panel
from tui2048.display.lookalikes import can_draw, terminal_encoding

_GAIN = "bold $success"


class ScorePanel(Panel):
    """The score, with the points of the last move beside it, and the best score."""

    def __init__(self) -> None:
        super().__init__("Game", id="scores")
        self.score = self.best = self.gain = 0

    def show_scores(self, score: int, best: int, gain: int = 0) -> None:
        self.score, self.best, self.gain = score, best, gain
        self.refresh()

    def render(self) -> Content:
        width, height = self.content_size
        gain = f"+{self.gain:,}" if self.gain > 0 else ""
        # Only a game with help can pass the best score without raising it.
        unaided = Content.styled("unaided" if self.score > self.best else "", MUTED)
        lines = [
            *_large("Score", Content.styled(gain, _GAIN), self.score, HIGHLIGHT, width),
            *_large("Best", unaided, self.best, MUTED, width),
        ]
        is_plain = not can_draw("".join(lined("0123456789")), terminal_encoding())
        if is_plain or len(lines) > height or any(line.cell_length > width for line in lines):
            figures = (
                Figure(f"Score {gain}", f"{self.score:,}", HIGHLIGHT),
                Figure("Best", f"{self.best:,}"),
            )
            lines = [figure.fitted(width) for figure in figures]
        return Content("\n").join(lines)


def _large(label: str, below: Content, number: int, style: str, width: int) -> list[Content]:
    """Three lines: a label and what stands below it on the left, and a number on the right."""
    beside = Content(), Content.styled(label, MUTED), below
    return [
        Content.assemble(text, " " * (width - text.cell_length - len(digits)), (digits, style))
        for text, digits in zip(beside, lined(str(number)), strict=True)
    ]

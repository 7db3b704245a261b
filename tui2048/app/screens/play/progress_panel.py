"""How a game is coming on: its top tile, the way to its target, and its pace."""

from textual.content import Content

from tui2048.agents.amateur.levels import target_of
from tui2048.agents.base import next_goal
from tui2048.app.jobs.worker import Worker
from tui2048.app.widgets.panel import MUTED, Bar, Figure, Line, Panel
from tui2048.display import formats
from tui2048.engine.board import Board
from tui2048.engine.game import Game
from tui2048.engine.record import Milestone
from tui2048.engine.support.errors import counted
from tui2048.records.form import Pupil
from tui2048.records.pace import Pace
from tui2048.storage import records
from tui2048.storage.guard import reporting
from tui2048.teaching.session import Session

#: The smaller tiles come too soon for their time to say anything.
_LEAST_PACED_TILE = 32


class ProgressPanel(Panel):
    """The top tile, the target, and the time of each recent tile against the personal best."""

    def __init__(self) -> None:
        super().__init__("Progress", id="progress")
        self._bests = Pace([])
        self._game: Game | None = None
        self._pupil: Pupil | None = None

    def show_game(self, game: Game) -> None:
        self._game = game
        self.on_resize()

    def look_up(self, session: Session) -> None:
        """Read the person's target and earlier bests on another thread. Tell of any new level."""
        rules, name = session.game.variant, session.saved.name

        def take(news: str | None, pupil: Pupil | None, bests: Pace) -> None:
            if news:
                self.notify(news, title="Your level", timeout=12)
            self._pupil, self._bests = pupil, bests
            self.on_resize()

        def read() -> None:
            with reporting("read the records"):
                news, pupil = session.level_news(), session.grader.pupil
                earlier = [game for game in records.entries(rules.key) if game.name != name]
                bests = Pace(game.notes.milestones for game in earlier if not game.aids)
                self.call_later(take, news, pupil, bests)

        Worker.started(read)

    def on_resize(self) -> None:
        if (game := self._game) is None or not (rows := self.content_size.height):
            return
        lines = self._tiles(game.board)
        paced = [made for made in game.notes.milestones if made.tile >= _LEAST_PACED_TILE]
        waiting = Figure("Pace", f"from your first {_LEAST_PACED_TILE} on", MUTED)
        self.show(*lines, *(map(self._pace_of, paced[len(lines) - rows :]) if paced else [waiting]))

    def _tiles(self, board: Board) -> list[Line]:
        """The lines for the top tile, and for the progress to the target, which is the sum of the
        tiles over it.
        """
        top, pupil = Figure("Top tile", str(board.top_tile), "bold"), self._pupil
        target = target_of(pupil.target, board.top_tile) if pupil else next_goal(board)
        if target is None:
            return [top]
        share = min(0.99, sum(board.tiles) / target)
        label = Content.styled(f"On the way to {target}", MUTED)
        return [top, Bar(label, share, Content(f"{share:4.0%}"))]

    def _pace_of(self, made: Milestone) -> Figure:
        label = f"{made.tile} in {formats.clock(made.seconds)}, {counted(made.moves, 'move')}"
        if (best := self._bests.fastest.get(made.tile)) is None:
            return Figure(label, "no best yet", MUTED)
        if (lead := round(best - made.seconds)) == 0:
            return Figure(label, "level with your best")
        if lead > 0:
            return Figure(label, f"{formats.clock(lead)} ahead of your best", "$success")
        return Figure(label, f"{formats.clock(-lead)} behind your best", "$warning")

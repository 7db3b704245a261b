"""Holding a mistake back once, before it is played."""

from collections import deque
from collections.abc import Callable, Iterator

from textual.widget import Widget

from tui2048.agents.base import Stop
from tui2048.app.jobs.adviser import Adviser
from tui2048.app.widgets.moves import move_name
from tui2048.app.widgets.panel import Part, key
from tui2048.app.widgets.table import GameTable
from tui2048.engine.board import Board, Direction
from tui2048.teaching import wording
from tui2048.teaching.hints.judge import Judge
from tui2048.teaching.hints.verdict import Verdict

from .coach_panel import CoachPanel


class Warner:
    """Judges each board while the person looks at it, so that their key need not wait.

    A key that comes sooner waits its turn. Only while the judge compiles, which is too long a wait,
    or once it has failed, are moves passed on unchecked.
    """

    def __init__(
        self, screen: Widget, judge: Judge, on_move: Callable[[Direction, Verdict | None], None]
    ) -> None:
        """`on_move` gets each move in turn, with its verdict if it is legal and was checked."""
        self._screen, self._on_move = screen, on_move
        self._adviser = Adviser(screen, judge, self._stop_checking, self._stop_checking)
        self._board: Board | None = None
        self._verdicts: dict[Direction, Verdict] | None = None
        self._keys = deque[Direction]()
        self._is_asked = self._is_unchecked = False

    def watch(self, board: Board) -> None:
        """Judge a board, as soon as it has been drawn."""
        self._adviser.cancel()
        self._board, self._verdicts, self._is_asked = board, None, False
        self._screen.call_after_refresh(self._ask)

    def press(self, move: Direction) -> None:
        self._keys.append(move)
        self._take_keys()

    def take_back(self) -> bool:
        """Forget the last key that waits, and give whether there was one."""
        return bool(self._keys) and self._keys.pop() is not None

    def drop_keys(self) -> None:
        """Forget the keys that wait, since the board that they were meant for has gone."""
        self._keys.clear()

    def close(self) -> None:
        self._adviser.close()

    def _ask(self) -> None:
        if (board := self._board) is None or self._is_asked:
            return

        def job(judge: Judge, stop: Stop) -> Iterator[dict[Direction, Verdict]]:
            verdicts = judge.verdicts_on(board, stop)
            # The reasons are worked out here, off the screen's thread.
            _ = [verdict.reason for verdict in verdicts.values() if verdict.grade.is_serious]
            yield verdicts

        self._is_asked = True
        self._adviser.ask(job, self._judged)

    def _judged(self, verdicts: dict[Direction, Verdict]) -> None:
        self._verdicts, self._is_unchecked = verdicts, False
        self._take_keys()

    def _stop_checking(self) -> None:
        self._is_unchecked = True
        self._take_keys()

    def _take_keys(self) -> None:
        while self._keys and (self._verdicts is not None or self._is_unchecked):
            move = self._keys.popleft()
            self._on_move(move, (self._verdicts or {}).get(move))
        if self._keys:
            self._ask()


def show_warning(table: GameTable, panel: CoachPanel, verdict: Verdict, *more: Part) -> None:
    """Say what a move that is held back puts at stake, and mark those tiles."""
    view, wait = table.board_view, ("Wait! ", "bold $warning")
    view.show(verdict.board)
    view.bump(verdict.played)
    view.marked = verdict.reason.cells if verdict.reason else ()
    panel.show_grade(wait, (wording.warning(verdict), "$foreground"))
    if table.has_panels:
        again = key(move_name(verdict.played)), " again plays it. ", key("Space"), " gives a hint."
        table.say(("Held back. ", "bold $warning"), *again, *more)
    else:
        table.say(wait, (wording.fault(verdict), "$foreground"))

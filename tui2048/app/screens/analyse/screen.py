"""The analysis board: any position, with each spawn placed by hand."""

from typing import ClassVar

from textual import events
from textual.binding import Binding, BindingType

from tui2048.app.board.orientation import Orientation
from tui2048.app.board.view import BoardView
from tui2048.app.shell import Shell
from tui2048.app.widgets.hints import Hints
from tui2048.app.widgets.moves import MovesPanel, move_name
from tui2048.app.widgets.outcomes import OutcomesPanel
from tui2048.app.widgets.panel import Panel, key
from tui2048.app.widgets.table import GameTable
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.rules.size import Cells
from tui2048.engine.support.errors import counted
from tui2048.teaching import wording
from tui2048.teaching.hints.advice import Advice
from tui2048.teaching.hints.judge import Judge
from tui2048.teaching.practice.sandbox import Sandbox

from ..dialogs import Type
from ..page import BACK, LAST, MOVES, Page
from ..play.screen import PlayScreen
from .position_solver import PositionSolver

_STEPS = ((-1, 0), (0, 1), (1, 0), (0, -1))


def open_screen(shell: Shell, playing: PlayScreen | None) -> Page:
    return AnalyseScreen(Board(variant=shell.variant) if playing is None else playing.game.board)


class AnalyseScreen(Page):
    """The analysis board. While a cell is framed the arrows move the frame; otherwise they slide
    the tiles.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        *MOVES,
        Binding(
            "enter",
            "proceed",
            "Done / best",
            key_display="enter",
            tooltip="End editing; or play the best move",
        ),
        Binding("e", "edit", "Edit", tooltip="Edit cells: type a number, and Space for the next"),
        Binding("space", "next_cell", show=False),
        Binding("backspace,delete", "erase", "Erase", False, tooltip="Empty the framed cell"),
        Binding("slash,i", "type", "Type", tooltip="Type a whole board; or paste one at any time"),
        Binding("o", "lock", "Lock", False, tooltip="Lock the framed tile for a solve, or free it"),
        Binding("v", "solve", "Solve", tooltip="Solve the position exactly; or stop that"),
        Binding("n", "spawn", "New tile", False, tooltip="Place a new tile at random"),
        Binding("t", "turn", "Turn", False, tooltip="Turn the position round"),
        Binding("m", "mirror", "Mirror", False, tooltip="Mirror the position"),
        Binding("c", "copy(False)", "Copy", False, tooltip="Copy the position as text"),
        Binding("y", "copy(True)", "Copy as hex", False, tooltip="Copy the position as hex digits"),
        Binding("u", "undo", "Undo", False, tooltip="Take back the last change"),
        Binding("x", "clear", "Clear", tooltip="Empty the board"),
        Binding("r", "review", "Review", False, tooltip="Review the boards so far, as a game"),
        Binding("p", "play_on", "Play on", False, tooltip="Start a game from this position"),
        BACK,
        *LAST,
    ]
    place = "analyse"
    about = (
        "Follow a game that you play elsewhere: set up its board, slide as you did there, and put "
        "the new tile where it came. A click makes a tile larger, and a right click smaller. "
        "To solve an endgame, lock its large tiles: a move that shifts one is then not allowed."
    )

    def __init__(self, board: Board, locked: Cells = ()) -> None:
        super().__init__()
        self.sandbox, self._typed = Sandbox(board), ""
        self.sandbox.lock(locked)
        self._guide, hint_panel = Panel("Analysis board", id="guide"), MovesPanel("Best move")
        self._outcomes = OutcomesPanel()
        self.body = self.table = GameTable(
            self._guide, hint_panel, self._outcomes, variant=board.variant
        )
        self._view = self.table.board_view
        judge = Judge.for_hints(board.variant, self.shell.judge_choice, self.shell.settings)
        self.hints = Hints(self, hint_panel, judge, self._on_hint)

    def on_mount(self) -> None:
        self.hints.warm_up()
        self._solver = PositionSolver(self, self.sandbox, self._guide, lambda: self._show(None))
        self._show(cursor=None if self.sandbox.board.top_tile else 0)

    def on_unmount(self) -> None:
        self.hints.close()

    def on_key(self, event: events.Key) -> None:
        """Type a digit into the framed cell.

        While a new tile is awaited, only the digits of the two new tiles count.
        """
        spawns = map(str, self.sandbox.board.variant.tiles[1:3])
        is_wanted = event.key in spawns if self.sandbox.awaits_spawn else event.key.isdecimal()
        if is_wanted and self._view.cursor is not None:
            event.prevent_default().stop()
            # Bindings run later than this handler, so digits queue up behind them.
            self.app.call_later(self._type_digit, event.key)

    def on_board_view_clicked(self, message: BoardView.Clicked) -> None:
        sandbox, cell, left = self.sandbox, message.cell, message.button == 1
        if sandbox.awaits_spawn and not sandbox.board.codes[cell]:
            sandbox.place(cell, 1 if left else 2)
        else:
            sandbox.step(cell, 1 if left else -1)
        self._show(cursor=None)

    async def on_board_view_swiped(self, message: BoardView.Swiped) -> None:
        message.prevent_default()
        self._slide(message.direction)

    def action_move(self, direction: int) -> None:
        if (cursor := self._view.cursor) is None:
            self._slide(Direction(direction))
            return
        rows, columns = self.sandbox.board.variant.size
        (row, column), (down, across) = divmod(cursor, columns), _STEPS[direction]
        self._show(cursor=(row + down) % rows * columns + (column + across) % columns)

    def action_proceed(self) -> None:
        if (cursor := self._view.cursor) is not None:
            if self.sandbox.awaits_spawn and not self.sandbox.board.codes[cursor]:
                self.sandbox.place(cursor, 1)
            self._show(cursor=None)
        elif (advice := self.hints.advice) is not None and advice.move is not None:
            self._slide(advice.move)

    def action_edit(self) -> None:
        self._show(cursor=0 if self._view.cursor is None else None)

    def action_next_cell(self) -> None:
        if (cursor := self._view.cursor) is not None:
            self._show(cursor=(cursor + 1) % len(self.sandbox.board.codes))

    def action_erase(self) -> None:
        if (cursor := self._view.cursor) is not None:
            self.sandbox.place(cursor, 0)
            self._show(cursor)

    def action_type(self) -> None:
        dialog = Type("Board", self.sandbox.board.line, self.sandbox.read)
        self.app.push_screen(dialog, self.set_position)

    def action_lock(self) -> None:
        """Lock the framed tile, or free it. With no cell framed, frame the largest tile."""
        if (cursor := self._view.cursor) is None:
            cursor = self.sandbox.board.codes.index(max(self.sandbox.board.codes))
        self.sandbox.toggle_lock(cursor)
        self._show(cursor)

    def action_solve(self) -> None:
        self._solver.toggle()

    def action_spawn(self) -> None:
        if self.sandbox.spawn():
            self._show(cursor=None)
        else:
            self.table.say("No cell is empty.")

    def action_turn(self) -> None:
        self.sandbox.rearrange(Orientation().turned(self.sandbox.board).board)
        self._show_changed()

    def action_mirror(self) -> None:
        self.sandbox.rearrange(Orientation().mirrored().board)
        self._show_changed()

    def action_copy(self, as_hex: bool) -> None:
        """Copy the position. Its text is also shown, since some terminals don't allow copying."""
        self.app.copy_to_clipboard(text := self.sandbox.as_hex if as_hex else self.sandbox.as_text)
        self.notify(text, title="Copied", timeout=10, markup=False)

    def action_undo(self) -> None:
        self.sandbox.undo()
        self._show_changed()

    def _show_changed(self) -> None:
        self._show(self.sandbox.board.empty_cells[0] if self.sandbox.awaits_spawn else None)

    def action_clear(self) -> None:
        self.sandbox.replace(Board(variant=self.sandbox.board.variant))
        self._show(cursor=0)

    def action_play_on(self) -> None:
        if (board := self.sandbox.board).is_over:
            self.table.say("No move can be played on this board.")
        else:
            self.shell.play(Game(board=board))

    def action_review(self) -> None:
        if (game := self.sandbox.game) is None:
            self.table.say("There is no game yet. Paste its boards in turn, or play its moves.")
        else:
            self.shell.review(game.copy, None, game.variant)

    def set_position(self, read: tuple[Board, Cells] | None) -> None:
        """Show a board with its locks.

        If it follows from the last board by a move, the same game goes on.
        """
        if read is None:
            return
        had_game = self.sandbox.game is not None
        self.sandbox.replace(read[0])
        self.sandbox.lock(read[1])
        self._show(cursor=None)
        if had_game and self.sandbox.game is None:
            self.notify("No move leads to this board, so a new game starts here. u goes back.")

    def _slide(self, direction: Direction) -> None:
        before = self.sandbox.board
        if self.sandbox.slide(direction):
            self._show(cursor=self.sandbox.board.empty_cells[0])
            self._view.show(self.sandbox.board, (before, direction))
        else:
            self.table.refuse(direction)

    def _type_digit(self, digit: str) -> None:
        """Add a digit to the framed cell, which changes as soon as the digits spell a tile."""
        if (cell := self._view.cursor) is None:
            return
        names, typed = list(map(str, self.sandbox.board.variant.tiles)), self._typed + digit
        is_spawn = self.sandbox.awaits_spawn and typed in names[1:3]
        if typed in names:
            self.sandbox.place(cell, names.index(typed))
        self._show(None if is_spawn else cell)
        if not any(name.startswith(typed) for name in names):
            self.table.say((f"No tile starts with {typed}. Type it again.", "$error"))
        elif not is_spawn:
            self._typed = typed
            self.table.say("Typing ", key(typed))

    def _show(self, cursor: int | None) -> None:
        board = self.sandbox.board
        self._view.cursor, self._typed = cursor, ""
        self._view.locked = self.sandbox.locked
        self._view.show(board)
        self._outcomes.show_board(board)
        self.hints.forget("It shows once the position is set.")
        small, large = board.variant.tiles[1:3]
        if self.sandbox.awaits_spawn:
            self.table.say("Where did the new tile come?\n", key("n"), " places one at random.")
            self._guide.say(
                *("Go to the cell and type ", key(str(small)), " or ", key(str(large))),
                f". Or click it for a {small}, and right-click for a {large}.",
            )
        elif cursor is not None:
            self.table.say("Digits fill the cells, until you press ", key("Enter"), ".")
            self._guide.say(
                *("Type a number in each cell, with ", key("Space"), " for the next. Or click "),
                "the cells, or paste a board.",
            )
        else:
            self.table.say("No move is legal." if board.is_over else "")
            self._show_guide()
            if (answer := self._solver.answer()) is not None:
                self.hints.give(Advice.in_table(answer))
            elif not board.is_over:
                self.hints.ask(board)

    def _show_guide(self) -> None:
        if (game := self.sandbox.game) is None:
            self._guide.say(
                *("Slide as you did in your game, or paste its next board. ", key("Enter")),
                *(" plays the hint, ", key("e"), " edits, ", key("v"), " solves."),
            )
        else:
            so_far = f"Your game has {counted(game.move_count, 'move')} so far. "
            self._guide.say(so_far, key("r"), " reviews it. Slide, or paste its next board.")

    def _on_hint(self, hint: Advice) -> None:
        if hint.move is not None:
            self._view.arrow = hint.move
            self._outcomes.show_board(self.sandbox.board, hint.move)
            self._view.marked = hint.reason.cells if hint.reason else ()
            said = "Hint: " if hint.is_personal else "Best: "
            self.table.say(said, key(move_name(hint.move)), f". {wording.tie(hint) or ''}")

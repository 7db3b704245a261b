"""Playing by hand."""

from collections.abc import Callable
from dataclasses import replace
from typing import ClassVar

from textual.binding import Binding, BindingType

from tui2048.agents.base import Limit
from tui2048.app.board.orientation import Orientation
from tui2048.app.widgets.hints import Hints
from tui2048.app.widgets.moves import move_name
from tui2048.app.widgets.panel import Part, key
from tui2048.app.widgets.solving import SolvePanel
from tui2048.app.widgets.table import GameTable
from tui2048.app.widgets.top_bar import digit_of
from tui2048.app.widgets.training import TrainingPanel
from tui2048.display import formats
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import Variant
from tui2048.roster.choice import AgentChoice
from tui2048.runs import solving
from tui2048.storage.saves import SavedGame
from tui2048.storage.settings import COACHING, GRADES, OFF, WARN
from tui2048.teaching import wording
from tui2048.teaching.hints.advice import Advice
from tui2048.teaching.hints.verdict import Verdict
from tui2048.teaching.session import Session

from ..dialogs import Ask
from ..page import FLIP, LAST, MOVES, Page
from .coach_panel import CoachPanel
from .ending import Ending
from .live_coach import LiveCoach
from .new_game import NewGame
from .progress_panel import ProgressPanel
from .score_panel import ScorePanel
from .warner import Warner, show_warning

#: Loading the agent holds the GIL at times, so it waits until the board is on the screen.
_WARM_UP_AFTER = 0.3


class PlayScreen(Page):
    BINDINGS: ClassVar[list[BindingType]] = [
        *MOVES,
        Binding("space", "hint", "Hint", tooltip="Ask for a hint"),
        Binding("enter", "play_hint", "Play hint", False, "enter", tooltip="Play the hinted move"),
        FLIP,
        Binding("u", "undo", "Undo", tooltip="Undo; the same move brings the same tile"),
        Binding("r", "redo", "Redo", tooltip="Play an undone move again"),
        Binding("c", "coaching", "Coach", tooltip="Live coaching: off, grades, or warnings"),
        Binding("e", "explain", "Explain", False, tooltip="Show the better move, after an error"),
        Binding("b", "take_back", "Take back", False, tooltip="Go back to before a mistake"),
        Binding("v", "review", "Review", False, tooltip="Review this game"),
        Binding("n", "new_game", "New", tooltip="Start a new game, of any size"),
        Binding("y", "daily", "Daily", tooltip="Play the game that everybody gets today"),
        Binding(
            "t", "train", "Train AI", False, tooltip="Have the computer learn to play; or stop"
        ),
        Binding("o", "turn", "Turn", False, tooltip="Turn the board round; the game is the same"),
        Binding("m", "mirror", "Mirror", False, tooltip="Mirror the board; the game is the same"),
        Binding("x", "solve", show=False),
        *LAST,
    ]
    place = "play"

    def __init__(self, saved: SavedGame, choice: AgentChoice, coaching: str | None = None) -> None:
        """The choice and the mode of coaching are those of the command line, if it gave any."""
        super().__init__()
        if coaching is not None:
            self.shell.settings = replace(self.shell.settings, coaching=coaching)
        if choice == AgentChoice():
            choice = self.shell.judge_choice
        self.saved, self.session = saved, Session(saved, choice, self.shell.settings)
        self.shell.asked_level = self.session.grader.choice.level
        self.shell.variant = variant = saved.game.variant
        self.scores, self.panel = ScorePanel(), CoachPanel()
        self._unsolved = solving.unsolved(variant, solving.ON_OFFER, least=solving.AT_ONCE)
        spare = TrainingPanel() if self._unsolved is None else SolvePanel(self._unsolved)
        self._progress = ProgressPanel()
        panels = self.scores, self._progress, self.panel, spare.add_class("spare")
        self.body = self.table = GameTable(*panels)
        self.hints = Hints(self, self.panel, self.session.hinter, self._on_hint)
        self._hire_coaches()
        self.orientation = Orientation()
        self._play_when_answered = self._is_offering_warnings = False

    def _hire_coaches(self) -> None:
        self.coach = LiveCoach(self, self.session.grader, self._say_grade, self._on_verdict)
        self._warner = Warner(self, self.session.grader, self._on_checked)

    @property
    def game(self) -> Game:
        return self.saved.game

    @property
    def board(self) -> Board:
        """The board as it is shown. The coach is given this one, so its words fit the screen."""
        return self.orientation.board(self.game.board)

    def on_mount(self) -> None:
        self.shell.settings_changed.subscribe(self, self._on_settings)
        self._show_position()
        self.set_interval(1, self._tick)
        self.set_timer(_WARM_UP_AFTER, self.hints.warm_up)
        self.set_timer(_WARM_UP_AFTER, self._look_up_records)

    def on_screen_suspend(self) -> None:
        self.session.pause()

    def on_unmount(self) -> None:
        self.hints.close()
        self.coach.close()
        self._warner.close()
        self.session.close()

    def begin(self, game: Game) -> None:
        """Put the game in progress away, and play another."""
        self.session.begin(game)
        self.orientation = Orientation()
        self._is_offering_warnings = False
        self.panel.clear_chances()
        self._forget_grades()
        self._show_position()
        self._look_up_records()

    def reread_records(self) -> None:
        """Take the best score, the level and the bests afresh, since games have been deleted."""
        self.saved.read_best()
        self.session.look_up_pupil_again()
        self._show_position()
        self._look_up_records()

    def action_move(self, direction: int) -> None:
        if self.session.coaching == WARN:
            self._warner.press(Direction(direction))
        else:
            self._play(Direction(direction))

    def _on_checked(self, move: Direction, verdict: Verdict | None) -> None:
        if verdict is not None and self.session.holds_back(verdict):
            self.hints.forget()
            show_warning(self.table, self.panel, verdict, *self._aid_news())
        else:
            self._play(move, verdict)

    def _play(self, move: Direction, verdict: Verdict | None = None) -> None:
        """Make a move on the board as it is shown. It may have been judged already."""
        before = self.board
        if not self.session.move(self.orientation.in_game(move)):
            self.table.refuse(move)
            return
        self._changed((before, move))
        if verdict is not None:
            self.coach.follow(verdict, self.game.move_count)
        elif self.session.coaching == GRADES:
            self.coach.grade(before, move, self.game.move_count)
        else:
            self.panel.show_grade()

    def action_undo(self, moves: int = 1) -> None:
        if not self._warner.take_back() and self.session.undo(moves):
            self._is_offering_warnings = False
            self._forget_grades(self.game.move_count)
            self._changed()

    def action_redo(self) -> None:
        if (move := self.game.undone) is not None:
            self._play(self.orientation.move(move))

    def action_turn(self) -> None:
        self._orient(self.orientation.turned(self.board), "turned")

    def action_mirror(self) -> None:
        self._orient(self.orientation.mirrored(), "mirrored")

    def _orient(self, orientation: Orientation, how: str) -> None:
        self.orientation = orientation
        self._forget_grades(self.game.move_count)
        self._show_position()
        is_usual = orientation == Orientation()
        self.table.say("The board is as it began." if is_usual else f"The board is {how}.")

    def action_take_back(self) -> None:
        def go_back(number: int | None) -> None:
            if number is None:
                self.table.say("The coach has found no mistake to take back.")
            else:
                self.action_undo(self.game.move_count - number + 1)

        if self.session.coaching != OFF:
            self.coach.find_error(go_back)
        else:
            self.table.say("A take-back needs the coach: ", key("c"), ". Or ", key("u"), " undoes.")

    def action_hint(self) -> None:
        if not self.game.is_over:
            self.hints.ask(self.board)

    def action_play_hint(self) -> None:
        if (advice := self.hints.advice) is not None and advice.move is not None:
            self._play(advice.move)
        else:
            self._play_when_answered = True
            self.action_hint()

    def action_flip(self) -> None:
        self.table.flip()

    def action_explain(self) -> None:
        self.hints.forget(*self._prompt())
        self.coach.explain()

    def action_coaching(self) -> None:
        """Change to the next mode of coaching; or, while warnings are being offered, to those."""
        following = COACHING[(COACHING.index(self.session.coaching) + 1) % len(COACHING)]
        # This is set at once, since the next key may come before the settings have been changed.
        self.session.coaching = WARN if self._is_offering_warnings else following
        self._is_offering_warnings = False
        self._watch_board()
        self.shell.change_settings(coaching=self.session.coaching)

    def action_train(self) -> None:
        is_starting = not self.shell.lab.is_busy
        self.shell.action_train()
        if is_starting:
            self.table.say(
                "The computer is learning to play, while you go on. ",
                *(key(digit_of("train")), " shows it, and ", key("t"), " stops it."),
            )

    def action_solve(self) -> None:
        if self._unsolved is None:
            return
        if self.shell.solver.is_busy:
            self.shell.solver.stop()
        else:
            self.shell.solve(self._unsolved)

    def action_review(self) -> None:
        self.shell.review(self.game.copy, self.saved.name)

    def action_new_game(self) -> None:
        if self.game.is_over:
            self.begin(Game(self.game.variant))
        else:
            self.app.push_screen(NewGame(self.game.variant, self.game.move_count > 0), self._start)

    def _start(self, rules: Variant | None) -> None:
        if rules is not None:
            if rules != self.game.variant:
                self.shell.remember_rules(rules)
            self.shell.play(Game(rules))

    def action_daily(self) -> None:
        daily = Game.daily(self.game.variant)
        if daily.notes.daily == self.game.notes.daily and not self.game.is_over:
            self.table.say("This is today's daily game.")
        else:
            self._offer(daily, "Daily game", f"Start the game of {daily.notes.daily}?")

    def introduction(self) -> str:
        variant, tiles = self.game.variant, "Equal tiles"
        if variant.merge_gap:
            tiles = f"Two 1s, or neighbours in {', '.join(map(str, variant.tiles[1:7]))}…,"
        return f"{tiles} join into their sum when they slide together. Make {variant.goal} to win."

    def _offer(self, game: Game, title: str, question: str) -> None:
        if self.game.is_over or not self.game.move_count:
            self.begin(game)
            return
        ask = Ask(
            title, f"{question} This one is kept among your records.", {"y": "Yes", "n": "No"}
        )
        self.app.push_screen(ask, lambda answer: self.begin(game) if answer == "y" else None)

    def _on_hint(self, hint: Advice) -> None:
        self.session.count_hint()
        if hint.move is not None:
            self.panel.note_chance(self.game.move_count + 1, hint, hint.move)
        if self._play_when_answered:
            self.action_play_hint()
        elif hint.move is not None:
            flip = (" ", key("f"), " compares.") if hint.rival is not None else ()
            said = "Hint: ", key(move_name(hint.move)), ". ", key("Enter"), " plays it."
            more = self._aid_news() or ([f" {tie}"] if (tie := wording.tie(hint)) else flip)
            self.table.say(*said, *more)
            self.table.point_out(self.board, hint.move, hint.rival, hint.reason)

    def _on_verdict(self, number: int, verdict: Verdict) -> None:
        self.panel.note_chance(number, verdict.advice, verdict.played)

    def _say_grade(self, *parts: Part) -> None:
        self.panel.show_grade(*parts)
        if parts and not self.table.has_panels:
            self.table.say(*parts)

    def _forget_grades(self, after: int = 0) -> None:
        self._warner.drop_keys()
        self.coach.forget(after)
        self.panel.forget_after(self.game.move_count)

    def _aid_news(self) -> list[Part]:
        return [(f"\n{news}", "$warning")] if (news := self.session.aid_news()) else []

    def _look_up_records(self) -> None:
        self._progress.look_up(self.session)

    def _renew_judges(self, changed: set[str]) -> None:
        """Choose the judges again. A setting that has been changed overrides the command line."""
        asked = self.session.asked
        if "think_ms" in changed:
            asked = replace(asked, limit=Limit())
        if "level" in changed:
            asked = replace(asked, level=None)
        if "hint_agent" in changed:
            asked = AgentChoice(level=asked.level if asked.is_plain else None)
        self.session.choose_judges(asked, self.shell.settings)
        self.shell.asked_level = self.session.grader.choice.level
        self.hints.take_from(self.session.hinter)
        self.set_timer(_WARM_UP_AFTER, self.hints.warm_up)
        self.coach.close()
        self._warner.close()
        self._hire_coaches()
        self._look_up_records()

    def _on_settings(self, changed: set[str]) -> None:
        if changed & {"hint_agent", "think_ms", "level"}:
            self._renew_judges(changed)
        if changed & {"hint_agent", "think_ms", "level", "details", "keyboard", "keys"}:
            self._show_position()
            self.refresh_bindings()
        if "coaching" in changed:
            self.session.coaching = self.shell.settings.coaching
            self._watch_board()
            # The hint's key may have come in the same batch of keys, and be waiting for its answer.
            if not self.hints.asking:
                self.hints.forget(*self._prompt())
            if self.session.coaching == OFF:
                self._forget_grades()
            again = " ", key("c"), " changes that."
            self.table.say(wording.coaching(self.session.coaching), *again)

    def _changed(self, after: tuple[Board, Direction] | None = None) -> None:
        game, just_won = self.game, self.session.just_won
        self._is_offering_warnings = self.session.offers_warnings(self.shell.settings)
        if self._is_offering_warnings:
            self.shell.change_settings(warnings_offered=True)
        self._show_position(after)
        if just_won and not game.is_over:
            self.table.say(
                (f"You win! You made {game.variant.goal}.", "bold $success"), " Play on."
            )
        elif not game.is_over and (news := self._aid_news()):
            self.table.say(*news)
        # In a terminal too narrow for a banner, the line under the board is all that is said.
        if (game.is_over or just_won) and self.table.under_board():
            self._warner.drop_keys()
            place = self.table.under_board
            ending = Ending(game, self.saved.best, place, self._is_offering_warnings)
            self.app.push_screen(ending, self._after_ending)

    def _after_ending(self, answer: str | None) -> None:
        actions: dict[str | None, Callable[[], None]] = {
            "v": self.action_review,
            "u": self.action_undo,
            "b": self.action_take_back,
            "c": self.action_coaching,
            "e": self.action_explain,
            "n": self.action_new_game,
        }
        if answer in actions:
            actions[answer]()

    def _show_position(self, after: tuple[Board, Direction] | None = None) -> None:
        game, self._play_when_answered = self.game, False
        self.hints.forget(*self._prompt())
        self.table.board_view.show(self.board, after)
        gain = after[0].slide(after[1])[1] if after else 0
        self.scores.show_scores(game.score, self.saved.best, gain)
        self.table.brief(
            *("Score ", key(f"{game.score:,}"), ((f" +{gain:,}" if gain > 0 else ""), "$success")),
            f"   Best {self.saved.best:,}",
        )
        self._show_clock()
        self._progress.show_game(game)
        self._watch_board()
        if game.is_over:
            keys: list[Part] = [key("v"), " review  ", key("n"), " new game"]
            if self._is_offering_warnings:
                keys += ["  ", key("c"), " warn me"]
            self.table.say(("Game over. ", "bold $error"), *keys)
        elif not game.move_count:
            self.table.say(
                *(key("Arrows"), f" slide and join tiles. Make {game.variant.goal}!\n"),
                *(key("Space"), " gives a hint. ", key(digit_of("learn")), " has lessons."),
            )
        elif after is None or self.coach.blunder is None or self.table.has_panels:
            self.table.say()

    def _watch_board(self) -> None:
        if self.session.coaching == WARN:
            self._warner.watch(self.board)

    def _prompt(self) -> list[Part]:
        """What the coach's panel says while it has no hint."""
        if self.game.is_over:
            review: list[Part] = ["Press ", key("v"), " to see what to work on."]
            offer = "\n\nWant a warning before each mistake, from now on? Press ", key("c"), "."
            return [*review, *offer] if self._is_offering_warnings else review
        if self.session.coaching != OFF:
            return ["Press ", key("Space"), " for a hint."]
        return [
            *("Press ", key("Space"), " for a hint, and ", key("Enter"), " to play it.\n\n"),
            *(key("c"), " grades your moves, or warns you of mistakes."),
        ]

    def _show_clock(self) -> None:
        game = self.game
        daily = f"Daily, {game.notes.daily}" if game.notes.daily else ""
        self.scores.retitle(daily or game.variant.remarks or "Game")
        self.scores.caption(f"Moves {game.move_count:,} · Time {formats.clock(game.notes.seconds)}")

    def _tick(self) -> None:
        if self.session.tick():
            self._show_clock()

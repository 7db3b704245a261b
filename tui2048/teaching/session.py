"""A person's play, the same in the app and in plain play: the clock, hints, win and level."""

from math import ceil, inf
from time import monotonic

from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import USUAL
from tui2048.records import form
from tui2048.roster.choice import BEST, AgentChoice
from tui2048.storage.saves import SavedGame
from tui2048.storage.settings import OFF, WARN, Settings

from .hints.judge import Judge
from .hints.verdict import Verdict

#: The clock stops this long after the last move, so that a window left open adds no time.
IDLE_SECONDS = 60


class Session:
    """One game after another under some rules. Each change is saved."""

    def __init__(self, saved: SavedGame, asked: AgentChoice, settings: Settings) -> None:
        """`asked` holds the agent options of the command line, which come before the settings."""
        self.saved = saved
        #: The mode of live coaching.
        self.coaching = settings.coaching
        #: The moves that have been held back on the board as it stands.
        self._warned_of: set[tuple[Board, Direction]] = set()
        self._is_known_aided = saved.game.is_aided
        #: Whether the last move made the goal tile, for the first time in its game.
        self.just_won = False
        self._last_move = self._last_tick = -inf
        #: When the board last changed. A move's time runs from there.
        self._board_shown = monotonic()
        self.choose_judges(asked, settings)

    @property
    def game(self) -> Game:
        return self.saved.game

    def choose_judges(self, asked: AgentChoice, settings: Settings) -> None:
        """Settle who gives the hints, and who grades the moves."""
        rules, self.asked = self.game.variant, asked
        self.hinter = Judge.for_hints(rules, asked, settings)
        self.grader = Judge.for_grades(
            rules, AgentChoice(level=asked.level if asked.is_plain else BEST)
        )

    def begin(self, game: Game) -> None:
        """Put the game in progress away among the records, and play another."""
        self.pause()
        self.saved.replace(game)
        self._is_known_aided, self._board_shown = game.is_aided, monotonic()
        self.look_up_pupil_again()

    def look_up_pupil_again(self) -> None:
        """Have the judges take the person as the records now show them."""
        self.hinter.look_up_pupil_again()
        self.grader.look_up_pupil_again()

    def level_news(self) -> str | None:
        """Before a game's first move: what the last one did to the person's level, if anything."""
        goes_by_form = self.game.variant == USUAL and self.grader.choice.level is None
        return form.news() if goes_by_form and not self.game.move_count else None

    def aid_news(self) -> str | None:
        """Once in a game, after its first help: a sentence on what that means."""
        if self._is_known_aided or not self.game.notes.aids:
            return None
        self._is_known_aided = True
        return "This game now counts as aided, so it can't set a best score."

    def holds_back(self, verdict: Verdict) -> bool:
        """Whether to warn of a move and not play it. Each mistake on a board is held back once."""
        attempt = verdict.board, verdict.played
        if self.coaching != WARN or not verdict.grade.is_serious or attempt in self._warned_of:
            return False
        self._warned_of.add(attempt)
        self.game.notes.coached = True
        self.saved.save()
        return True

    def offers_warnings(self, settings: Settings) -> bool:
        """Whether this is the time to offer warnings: at the first loss without them."""
        is_lost = self.game.is_over and not self.game.has_won
        return is_lost and self.coaching != WARN and not settings.warnings_offered

    def move(self, direction: Direction) -> bool:
        """Make a move, and give whether it was legal. One that is coached live is an aid."""
        self.tick()
        thought = ceil(1000 * (monotonic() - self._board_shown))
        if is_legal := self.game.move(direction, milliseconds=thought):
            self.game.notes.coached |= self.coaching != OFF
            self._changed()
        return is_legal

    def undo(self, moves: int = 1) -> bool:
        """Take back up to so many moves, and give whether there was any."""
        self.tick()
        if undone := sum(self.game.undo() for _ in range(moves)):
            self._changed()
        return bool(undone)

    def count_hint(self) -> None:
        """Note that a hint was shown, which makes the game an aided one."""
        self.game.notes.hints += 1
        self.saved.save()

    def tick(self) -> bool:
        """Bring the game's playing time up to now. Gives whether the clock still runs."""
        now, stops = monotonic(), self._last_move + IDLE_SECONDS
        if self._last_tick < stops and not self.game.is_over:
            self.game.notes.seconds += min(now, stops) - self._last_tick
        self._last_tick = now
        return now < stops

    def pause(self) -> None:
        """Stop the clock until the next move."""
        self.tick()
        self._last_move = -inf
        self.saved.save()

    def close(self) -> None:
        self.tick()
        self.saved.close()

    def _changed(self) -> None:
        game, self._last_move = self.game, self._last_tick
        self._board_shown = monotonic()
        self._warned_of.clear()
        self.just_won = game.has_won and not game.notes.win_announced
        game.notes.win_announced |= self.just_won
        self.saved.save()

"""The playing time of a game."""

from time import monotonic

from tui2048.engine.game import Game

#: The clock stops this long after the last move, so that a window left open adds no time.
IDLE_SECONDS = 60


class PlayClock:
    def __init__(self) -> None:
        self.stop()

    def stop(self) -> None:
        self._last_move = self._last_count = -float("inf")

    def moved(self) -> None:
        self._last_move = self._last_count = monotonic()

    def count(self, game: Game) -> bool:
        """Add the time since the last count to a game's notes. Gives whether the clock runs."""
        now = monotonic()
        running = now - self._last_move < IDLE_SECONDS and not game.is_over
        if running:
            game.notes.seconds += now - self._last_count
        self._last_count = now
        return running

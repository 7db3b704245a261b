"""Saying why moves fall short, without saying the same thing move after move."""

import re

from .grading import Verdict
from .reasons import Reason

#: The same complaint within so many moves of the last is not spelt out again.
_REPEAT_MOVES = 8
_DIRECTIONS = re.compile(r"(?i)\b(up|down|left|right)\b|\d+%")


class Complaints:
    """Remembers the last complaint of a game."""

    def __init__(self) -> None:
        self._gist, self._first, self._latest = "", 0, 0

    def tell(self, verdict: Verdict, number: int) -> Reason | None:
        """The reason for the verdict on a move, or a short pointer back if it was just given."""
        if (reason := verdict.reason) is None:
            return None
        gist = _DIRECTIONS.sub("", reason.text.partition(". ")[0].rstrip("."))
        is_repeat = gist == self._gist and 0 < number - self._latest <= _REPEAT_MOVES
        self._gist, self._first, self._latest = gist, self._first if is_repeat else number, number
        if not is_repeat:
            return reason
        better = verdict.advised.label.capitalize()
        return reason._replace(
            text=f"{better} was better, for the same reason as at move {self._first:,}."
        )

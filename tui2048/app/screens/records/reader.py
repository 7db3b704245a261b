"""Reading the person's records for a screen, on another thread."""

from collections.abc import Callable
from time import monotonic

from textual.widget import Widget

from tui2048.agents.base import Stop
from tui2048.app.jobs.worker import Worker
from tui2048.app.shell import shell_of
from tui2048.engine.rules.variant import Variant
from tui2048.records.standings import Standings
from tui2048.storage import records
from tui2048.storage.guard import reporting
from tui2048.teaching.reviews.grading import Grading

#: How soon the screen is first filled in, and how often after that, while new records are being
#: read.
_FIRST_REPORT_SECONDS, _REPORT_SECONDS = 0.1, 1.0
#: What is still under way, as a report gives it.
READING, REVIEWING = "reading…", "reviewing your latest games…"


class RecordsReader:
    """Reports the standings as they fill in. It also reviews the games that the plan lacks."""

    def __init__(self, screen: Widget, show: Callable[[Standings, str], None]) -> None:
        """`show` gets the standings so far, and what is still under way, if anything."""
        self._screen, self._show, self._stop = screen, show, Stop()
        self._choice = shell_of(screen).judge_choice

    def start(self, rules: Variant) -> None:
        """Read the records of some rules afresh."""
        self.stop()
        self._stop = Stop()
        Worker.started(self._run, rules, self._stop)

    def stop(self) -> None:
        self._stop.set()

    def _run(self, rules: Variant, stop: Stop) -> None:
        read = self._read(rules, stop)
        # Only under rules with levels is a review quick enough to run unasked.
        for entry in read.unreviewed if read.form and read.form.pupil else ():
            self._report(read, REVIEWING, stop)
            with reporting("review a game"):
                grading = Grading(records.load(entry.path), self._choice, entry.name)
                for _ in grading.run(stop):
                    pass
                if stop.is_set():
                    return
                grading.remember(grading.review())
                read = Standings.load(rules)
        self._report(read, "", stop)

    def _read(self, rules: Variant, stop: Stop) -> Standings:
        history, due = list[records.Entry](), monotonic() + _FIRST_REPORT_SECONDS
        with reporting("read the records"):
            for entry in records.latest_first(rules.key):
                if stop.is_set():
                    return Standings(rules, [])
                history.append(entry)
                if monotonic() > due:
                    self._report(Standings.of(rules, list(history)), READING, stop)
                    due = monotonic() + _REPORT_SECONDS
        return Standings.of(rules, history)

    def _report(self, read: Standings, under_way: str, stop: Stop) -> None:
        self._screen.call_later(lambda: stop.is_set() or self._show(read, under_way))

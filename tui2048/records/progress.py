"""How the person is coming on in each endgame that they drill."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from tui2048.storage import rounds
from tui2048.storage.guard import reporting
from tui2048.storage.rounds import Round

#: The columns of a list of endgames, and their alignment.
COLUMNS = ("Endgame", "Rounds", "Made", "Kept before", "Kept lately", "Best streak")
ALIGN = "<>>>>>"
#: This many of the latest rounds are compared with as many before them.
_LATELY = 10


@dataclass(frozen=True)
class Progress:
    """The unaided rounds of one endgame, the earliest first."""

    endgame: str
    rounds: Sequence[Round]

    @property
    def made(self) -> int:
        return sum(played.made for played in self.rounds)

    @property
    def best_streak(self) -> int:
        return max((played.streak for played in self.rounds), default=0)

    @property
    def kept_lately(self) -> float | None:
        """The mean share of perfect play's chance that was kept, in the latest rounds."""
        return _mean_kept(self.rounds[-_LATELY:])

    @property
    def kept_before(self) -> float | None:
        return _mean_kept(self.rounds[-2 * _LATELY : -_LATELY])

    @property
    def row(self) -> tuple[str, ...]:
        """Its row under `COLUMNS`."""
        kept = ("–" if kept is None else f"{kept:.1%}" for kept in self._kept)
        counts = f"{len(self.rounds):,}", f"{self.made:,}"
        return self.endgame, *counts, *kept, f"{self.best_streak:,}"

    @property
    def _kept(self) -> tuple[float | None, float | None]:
        return self.kept_before, self.kept_lately

    def to_json(self) -> dict[str, Any]:
        """One of the `endgames` of `tui2048 stats --json`."""
        return {
            "name": self.endgame,
            "rounds": len(self.rounds),
            "made": self.made,
            "kept_before": self.kept_before,
            "kept_lately": self.kept_lately,
            "best_streak": self.best_streak,
        }


def in_each_endgame() -> list[Progress]:
    """The progress in each endgame, from the stored rounds, as far as those can be read."""
    with reporting("read your endgames"):
        return [Progress(*endgame) for endgame in sorted(rounds.load().items())]
    return []


def _mean_kept(played: Sequence[Round]) -> float | None:
    return fmean(one.kept for one in played) if played else None

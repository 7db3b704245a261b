"""The rounds that the person has played in the endgame trainer."""

from dataclasses import asdict, dataclass
from functools import partial

from tui2048.engine.support.stored import Count, Share

from . import locations
from .documents import Document, table


@dataclass(frozen=True)
class Round:
    """One try at a formation, from the board that was dealt to the goal or a loss."""

    made: bool
    #: The share of perfect play's chance that the moves kept, from 0 to 1.
    kept: Share
    moves: Count
    #: The longest run of best moves.
    streak: Count


_DOCUMENT = Document(locations.rounds, "rounds", partial(table, name="rounds", entry=list[Round]))


def load() -> dict[str, list[Round]]:
    """The rounds of each endgame, such as `L3-256`, the earliest first."""
    return _DOCUMENT.read()


def add(endgame: str, played: Round) -> None:
    with _DOCUMENT.changing() as fields:
        fields.setdefault("rounds", {}).setdefault(endgame, []).append(asdict(played))

"""The kinds of error. Their names are stored, and are in the JSON."""

from enum import Enum


class Theme(Enum):
    CORNER = "corner"
    ANCHOR = "anchor"
    CHAIN = "chain"
    MERGE = "merge"
    PAIR = "pair"
    TRAPPED = "trapped"
    FORCED = "forced"
    ROOM = "room"
    RISK = "risk"

    @property
    def title(self) -> str:
        return _WORDS[self][0]

    @property
    def advice(self) -> str:
        return _WORDS[self][1]


_WORDS = {
    Theme.CORNER: ("Leaving the corner", "Keep your largest tile in a corner."),
    Theme.ANCHOR: ("Open anchor rows", "Keep the row of your largest tile full."),
    Theme.CHAIN: ("Broken chains", "Keep each large tile beside the next smaller one."),
    Theme.MERGE: ("Missed merges", "Take a large merge while it is there."),
    Theme.PAIR: ("Pairs not lined up", "Look for the move that brings two tiles together."),
    Theme.TRAPPED: ("Trapped tiles", "Don't shut a small tile in among large ones."),
    Theme.FORCED: ("Forced moves", "Leave yourself a safe move, whatever tile comes."),
    Theme.ROOM: ("Too little room", "On a crowded board, make empty cells first."),
    Theme.RISK: ("Needless risks", "Before a move, ask which new tile would end the game."),
}

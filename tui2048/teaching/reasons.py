"""Why the best move is better than another: the weightiest fact that tells the two apart."""

from collections.abc import Iterator
from typing import NamedTuple

from tui2048.agents.base import Analysis
from tui2048.engine.board import Board, Direction
from tui2048.services import formats

from . import facts
from .themes import Theme
from .ties import rival_of

#: Below this tile, where a tile sits hardly matters.
_LARGE = 32
#: The most spawns that a risk looks ahead.
_SIGHT = 4
#: The empty cells after the two moves, up to which merges are looked ahead for.
_MOST_CELLS_AHEAD = 10
#: The share of the value that a move must lose for that.
_WORTH_A_LOOK = 0.02


class Reason(NamedTuple):
    #: About the number of doublings in the tile at stake.
    weight: float
    theme: Theme
    text: str


class _Choice:
    """Two moves on a board. Each method gives the facts of one theme that favour the best."""

    def __init__(self, board: Board, best: Direction, rival: Direction) -> None:
        self.board, self.best, self.rival = board, best, rival
        self.good, self.poor = board.slide(best)[0], board.slide(rival)[0]
        self.top, self.tiles = max(board.codes), board.variant.tiles

    def _reason(self, weight: float, theme: Theme, text: str) -> Reason:
        text = text.format(best=self.best.label, rival=self.rival.label)
        return Reason(weight, theme, text[0].upper() + text[1:])

    def _bulk(self, code: int) -> int:
        return self.tiles[code].bit_length() - 1

    def risk(self) -> Iterator[Reason]:
        for spawns in range(1, _SIGHT + 1):
            poor, good = facts.doom(self.poor, spawns), facts.doom(self.good, spawns)
            # Of the chance that the best move leaves: on a desperate board, a point is much.
            share = (poor - good) / max(1 - good, 1e-9)
            if share < 0.03 or formats.percent(poor) == formats.percent(good):
                continue
            when = "at once" if spawns == 1 else f"within {spawns} moves"
            often = "" if poor > 1 - 1e-9 else f" {formats.percent(poor)} of the time"
            other = f"only {formats.percent(good)}" if good else "never"
            text = f"{{rival}} ends the game {when}{often}; {{best}}, {other}."
            if spawns > 1:
                text = f"even played well, {text.replace('ends the game', 'loses')}"
            yield self._reason(share * (70 if spawns == 1 else 28 - spawns), Theme.RISK, text)

    def corner(self) -> Iterator[Reason]:
        before, good, poor = (facts.walls(b, self.top) for b in (self.board, self.good, self.poor))
        if good <= poor or (tile := self.tiles[self.top]) < _LARGE:
            return
        place = "its corner" if good == 2 else "the edge"
        if before >= good:
            away = "out of" if good == 2 else "off"
            text = f"{{rival}} moves your {tile} {away} {place}; {{best}} keeps it there."
        else:
            text = f"{{best}} takes your {tile} to {place.replace('its', 'a')}; {{rival}} does not."
        yield self._reason(self._bulk(self.top) * (good + 0.5) / 2.2, Theme.CORNER, text)

    def forced(self) -> Iterator[Reason]:
        walls = {facts.walls(board, self.top) for board in (self.good, self.poor)}
        if walls != {2} or (tile := self.tiles[self.top]) < _LARGE:
            return
        poor = facts.dragged_out(self.poor, self.top)
        if poor and (gap := poor - facts.dragged_out(self.good, self.top)) >= 0.08:
            spawns = "any new tile leaves" if poor > 1 - 1e-9 else f"{poor:.0%} of new tiles leave"
            text = f"after {{rival}}, {spawns} only moves that drag your {tile} out of its corner."
            yield self._reason(self._bulk(self.top) * (0.7 + gap), Theme.FORCED, text)

    def anchor(self) -> Iterator[Reason]:
        line, tile = facts.anchor(self.board), self.tiles[self.top]
        if line is None or tile < _LARGE or self.good.codes[line[0]] < self.top:
            return
        if facts.is_shut(self.good, line) and not all(self.poor.codes[cell] for cell in line):
            row = "row" if abs(line[0] - line[1]) == 1 else "column"
            text = f"{{rival}} leaves a gap in the {row} of your {tile}; {{best}} has it full."
            yield self._reason(0.65 * self._bulk(self.top), Theme.ANCHOR, text)

    def trapped(self) -> Iterator[Reason]:
        poor, good = facts.trapped(self.poor), facts.trapped(self.good)
        free = [(low, own) for own, low in poor if own not in dict(good)]
        if free and len(poor) > len(good):
            low, own = max(free)
            tile, around = f"the {self.tiles[own]}", f"among tiles of {self.tiles[low]} and up"
            was = own in dict(facts.trapped(self.board))
            deed = f"leaves {tile} trapped" if was else f"traps {tile}"
            text = f"{{rival}} {deed} {around}; {{best}} does not."
            yield self._reason(self._bulk(low) + 1.2, Theme.TRAPPED, text)

    def chain(self) -> Iterator[Reason]:
        good, poor = facts.links(self.good), facts.links(self.poor)
        if not (differing := good ^ poor) or (link := max(differing)) in facts.touching(self.poor):
            return
        if {*link} <= {*self.poor.codes} and self.tiles[link[1]] >= _LARGE / 4:
            large, small = (self.tiles[code] for code in link)
            if link in facts.touching(self.board):
                text = (
                    f"{{rival}} parts the {small} from the {large}; {{best}} keeps them together."
                )
            else:
                text = (
                    f"{{best}} brings the {small} next to the {large}; {{rival}} leaves them apart."
                )
            yield self._reason(self._bulk(link[1]) - 0.6, Theme.CHAIN, text)

    def merge(self) -> Iterator[Reason]:
        taken, waiting = facts.made(self.board, self.rival), facts.ready(self.poor)
        if made := max(facts.made(self.board, self.best) - taken, default=0):
            is_gone = made not in waiting
            lost = "splits that pair" if is_gone and made in facts.ready(self.board) else "does not"
            text = f"{{best}} makes {self.tiles[made]} now; {{rival}} {lost}."
            if made >= max(taken, default=0) or is_gone:
                yield self._reason(self._bulk(made) + (1.1 if is_gone else -2), Theme.MERGE, text)
        if kept := max(self._pairs_gained() & facts.ready(self.board), default=0):
            text = f"{{rival}} splits a pair that makes {self.tiles[kept]}; {{best}} keeps it."
            yield self._reason(self._bulk(kept) + 0.6, Theme.MERGE, text)

    def pair(self) -> Iterator[Reason]:
        if ready := max(self._pairs_gained() - facts.ready(self.board), default=0):
            text = f"{{best}} lines up a pair that makes {self.tiles[ready]}; {{rival}} does not."
            yield self._reason(self._bulk(ready) - 0.4, Theme.PAIR, text)

    def _pairs_gained(self) -> set[int]:
        return facts.ready(self.good) - facts.ready(self.poor) - facts.made(self.board, self.rival)

    def merge_ahead(self) -> Iterator[Reason]:
        """Slow, and so only for where nothing plainer tells the moves apart."""
        if self.poor.codes.count(0) + self.good.codes.count(0) > _MOST_CELLS_AHEAD:
            return
        good, poor = facts.soon(self.good, 2), facts.soon(self.poor, 2)
        at_once = facts.made(self.board, self.best) | facts.made(self.board, self.rival)
        for code in sorted(good.keys() - at_once, reverse=True):
            if good[code] - (other := poor.get(code, 0.0)) >= 0.2 and self.tiles[code] > 4:
                odds = f"{good[code]:.0%} of the time; after {{rival}}, {other:.0%}"
                text = f"after {{best}}, two more moves can make {self.tiles[code]} {odds}."
                yield self._reason(0, Theme.MERGE, text)
                return

    def room(self) -> Iterator[Reason]:
        good, poor = self.good.codes.count(0), self.poor.codes.count(0)
        if good - poor >= (1 if poor <= 3 else 2):
            text = f"{{best}} leaves {good} empty cells, {{rival}} only {poor}."
            yield self._reason(2 + 4 * (good - poor) / poor, Theme.ROOM, text)
        elif poor <= 5:
            ahead, behind = facts.room_ahead(self.good), facts.room_ahead(self.poor)
            if ahead - behind >= 0.5:
                cells = f"{ahead:.1f} empty cells on average, {{rival}} only {behind:.1f}"
                text = f"one move on, {{best}} can leave {cells}."
                yield self._reason(1.5 + 5 * (ahead - behind) / ahead, Theme.ROOM, text)


def reasons(board: Board, best: Direction, rival: Direction, ahead: bool = False) -> list[Reason]:
    """Every fact for one legal move against another, the weightiest first.

    With `ahead`, where there is none, it looks for a merge that lies further off.
    """
    choice = _Choice(board, best, rival)
    found = [reason for theme in Theme for reason in getattr(choice, theme.value)()]
    return sorted(
        choice.merge_ahead() if ahead and not found else found, key=lambda reason: -reason.weight
    )


def explain(analysis: Analysis, rival: Direction | None = None) -> Reason | None:
    """For the best move against a rival; by default, the next best that is no tie."""
    if analysis.best is None or (rival := rival_of(analysis) if rival is None else rival) is None:
        return None
    ahead = analysis.share_lost(rival) >= _WORTH_A_LOOK
    return next(iter(reasons(analysis.board, analysis.best, rival, ahead)), None)


def reason(analysis: Analysis, rival: Direction | None = None) -> str | None:
    """`explain`, as a sentence."""
    if analysis.best is not None and len(analysis.moves) == 1:
        return f"{analysis.best.label.capitalize()} is the only move."
    return None if (found := explain(analysis, rival)) is None else found.text

"""The facts that favour one move over another, theme by theme."""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from tui2048.engine.board import Board, Direction
from tui2048.engine.size import Cells
from tui2048.records.themes import Theme
from tui2048.services import formats

from . import facts, lookahead

#: Below this tile, where a tile sits hardly matters.
_LARGE = 32
#: The most spawns that a risk looks ahead.
_SIGHT = 4
#: The empty cells up to which merges are looked for two moves ahead, and three.
_MOST_CELLS_AHEAD, _MOST_CELLS_FAR_AHEAD = 10, 4
#: A chance of something ahead is worth a word if one move raises it by this much.
_CLEARLY_LIKELIER = 0.1
#: The most merging moves in a run that is pointed out.
_RUN_MOVES = 4
#: A tile counts as large if it is no more doublings below the largest than this.
_NEAR_THE_TOP = 3


class Reason(NamedTuple):
    """A fact that a person can check, which makes one move better than another."""

    #: About the number of doublings in the tile at stake.
    weight: float
    theme: Theme
    text: str
    #: The cells that it speaks of, on the board before the move.
    cells: Cells = ()
    #: What the worse move does, as the start of a sentence; for facts that can be a drawback.
    fault: str = ""
    #: The tile that is missed, or at which a chain breaks; for facts that have one.
    tile: int = 0


class Comparison:
    """Two moves on a board. Each theme has a method, which gives the facts that favour the best."""

    def __init__(self, board: Board, best: Direction, rival: Direction) -> None:
        self.board, self.best, self.rival = board, best, rival
        self.good, self.poor = board.slide(best)[0], board.slide(rival)[0]
        self.top, self.tiles = max(board.codes), board.variant.tiles
        self.top_cells = facts.cells_of(board, self.top)

    def drawbacks(self) -> Iterator[Reason]:
        """The plain harms that the rival does, which a person would notice if it were advised."""
        found = *self.corner(), *self.anchor(), *self.trapped(), *self.chain(), *self.merge()
        return (each for each in found if each.fault)

    def risk(self) -> Iterator[Reason]:
        """The rival loses more often within a few moves."""
        cells = self.board.empty_cells or facts.merging(self.board, self.best)
        for spawns in range(1, _SIGHT + 1):
            poor, good = (lookahead.losing(after, spawns) for after in (self.poor, self.good))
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
            yield self._reason(
                share * (90 if spawns == 1 else 44 - spawns), Theme.RISK, text, cells
            )
            if share >= 0.5:  # No risk that lies further off can outweigh this one.
                return

    def corner(self) -> Iterator[Reason]:
        """The rival leaves the largest tile with fewer walls behind it."""
        before, good, poor = (facts.walls(b, self.top) for b in (self.board, self.good, self.poor))
        if good <= poor or (tile := self.tiles[self.top]) < _LARGE:
            return
        place, weight = "its corner" if good == 2 else "the edge", self._bulk(self.top) + good - 1
        if before >= good:
            fault = f"{{rival}} moves your {tile} {'out of' if good == 2 else 'off'} {place}"
            yield self._reason(
                weight, Theme.CORNER, "; {best} keeps it there.", self.top_cells, fault
            )
        else:
            text = f"{{best}} takes your {tile} to {place.replace('its', 'a')}; {{rival}} does not."
            yield self._reason(weight, Theme.CORNER, text, self.top_cells)

    def forced(self) -> Iterator[Reason]:
        """After the rival, a new tile may leave only moves that give up the corner."""
        walls = {facts.walls(board, self.top) for board in (self.good, self.poor)}
        if walls != {2} or (tile := self.tiles[self.top]) < _LARGE:
            return
        poor = facts.dragged_out(self.poor, self.top)
        if poor and (gap := poor - facts.dragged_out(self.good, self.top)) >= 0.08:
            spawns = "any new tile leaves" if poor > 1 - 1e-9 else f"{poor:.0%} of new tiles leave"
            text = f"after {{rival}}, {spawns} only moves that drag your {tile} out of its corner."
            weight = self._bulk(self.top) * (0.7 + gap)
            yield self._reason(weight, Theme.FORCED, text, self.top_cells)

    def anchor(self) -> Iterator[Reason]:
        """The rival opens the row of the largest tile, or puts it out of order."""
        line, tile = facts.anchor(self.good), self.tiles[self.top]
        if line is None or tile < _LARGE or self.poor.codes[line[0]] < self.top:
            return
        row = f"the {'row' if abs(line[0] - line[1]) == 1 else 'column'} of your {tile}"
        gaps = [cell for cell in line if not self.poor.codes[cell]]
        if gaps and all(self.good.codes[cell] for cell in line):
            fault = f"{{rival}} leaves a gap in {row}"
            # A small tile in the gap cuts off those beyond it, so the far end matters least.
            moved = max(self.good.codes[cell] for cell in line[line.index(gaps[0]) :])
            weight = (self._bulk(self.top) + 2 * self._bulk(moved)) / 3 + facts.is_shut(
                self.good, line
            )
            yield self._reason(weight, Theme.ANCHOR, "; {best} has it full.", line, fault)
        poor, good = (facts.out_of_order(board, line) for board in (self.poor, self.good))
        for near, far in poor if len(poor) > len(good) else ():
            small, large = (self.tiles[self.poor.codes[cell]] for cell in (near, far))
            if large >= _LARGE / 2 and (near, far) not in good:
                fault = f"{{rival}} leaves {_a(small)} ahead of the {large} in {row}"
                cells = facts.origins(self.board, self.rival, (near, far))
                weight = self._bulk(self.poor.codes[far]) + 0.8
                yield self._reason(weight, Theme.ANCHOR, "; {best} does not.", cells, fault)

    def trapped(self) -> Iterator[Reason]:
        """The rival shuts a small tile in among larger ones, or under one in the anchor row."""
        poor, good = facts.trapped(self.poor), facts.trapped(self.good)
        free = [
            (low, own, cell) for cell, own, low in poor if own not in (each[1] for each in good)
        ]
        if free and len(poor) > len(good) and self._is_near_top(max(free)[0]):
            low, own, cell = max(free)
            was = own in (each[1] for each in facts.trapped(self.board))
            deed = (
                f"leaves the {self.tiles[own]} trapped" if was else f"traps the {self.tiles[own]}"
            )
            fault = f"{{rival}} {deed} among tiles of {self.tiles[low]} and up"
            cells = facts.origins(self.board, self.rival, [cell])
            yield self._reason(
                self._bulk(low) + 1.4, Theme.TRAPPED, "; {best} does not.", cells, fault
            )
        if (line := facts.anchor(self.poor)) is None or line != facts.anchor(self.good):
            return
        under_poor, under_good = facts.buried(self.poor, line), facts.buried(self.good, line)
        for under, over in under_poor if len(under_poor) > len(under_good) else ():
            small, large = (self.tiles[self.poor.codes[cell]] for cell in (under, over))
            if large >= _LARGE / 2 and under not in dict(under_good):
                fault = f"{{rival}} buries {_a(small)} behind the {large}"
                cells = facts.origins(self.board, self.rival, (under, over))
                weight = self._bulk(self.poor.codes[over]) + 0.5
                yield self._reason(
                    weight, Theme.TRAPPED, "; {best} leaves a way to it.", cells, fault
                )

    def chain(self) -> Iterator[Reason]:
        """The rival leaves a large tile apart from the next smaller one."""
        yield from self._one_more_step()
        good, poor = facts.links(self.good), facts.links(self.poor)
        if not (differing := good ^ poor) or (link := max(differing)) in facts.touching(self.poor):
            return
        if not ({*link} <= {*self.poor.codes} and self.tiles[link[1]] >= _LARGE / 2):
            return
        (large, small), weight = (self.tiles[code] for code in link), self._bulk(link[1]) - 0.2
        cells = facts.origins(self.board, self.best, facts.side_by_side(self.good, *link))
        if link in facts.touching(self.board):
            fault = f"{{rival}} parts the {small} from the {large}"
            yield self._reason(
                weight, Theme.CHAIN, "; {best} keeps them together.", cells, fault, tile=small
            )
        else:
            text = f"{{best}} brings the {small} next to the {large}; {{rival}} leaves them apart."
            yield self._reason(weight, Theme.CHAIN, text, cells, tile=small)

    def _one_more_step(self) -> Iterator[Reason]:
        before, good, poor = map(facts.steps, (self.board, self.good, self.poor))
        code = max((each for each in good if good[each] > max(before[each], poor[each])), default=0)
        if code and before[code] and self.tiles[code] >= _LARGE and self._is_near_top(code):
            small, large = self.tiles[code], self.tiles[code + 1]
            ends = [cell for each in (code, code + 1) for cell in facts.cells_of(self.good, each)]
            text = f"{{best}} brings another {small} next to {_a(large)}; {{rival}} does not."
            cells = facts.origins(self.board, self.best, ends)
            yield self._reason(self._bulk(code) - 1, Theme.CHAIN, text, cells, tile=small)

    def merge(self) -> Iterator[Reason]:
        """The rival misses a merge, or splits a pair."""
        taken, waiting = facts.made(self.board, self.rival), facts.ready(self.poor)
        made = max(facts.made(self.board, self.best) - taken, default=0)
        if self._is_worth_a_word(made) and (made >= max(taken, default=0) or made not in waiting):
            is_gone, tile = made not in waiting, self.tiles[made]
            cells = facts.origins(self.board, self.best, facts.cells_of(self.good, made))
            cells = [cell for cell in cells if self.board.codes[cell] < made]
            lost = "splits that pair" if is_gone and made in facts.ready(self.board) else "does not"
            weight = self._bulk(made) + (1.1 if is_gone else -1.5)
            reason = self._reason(
                weight, Theme.MERGE, f"{{best}} makes {tile} now; {{rival}} {lost}.", cells
            )
            yield reason._replace(
                fault=self._said(f"{{rival}} passes up {_a(tile)}") * is_gone, tile=tile
            )
        if self._is_worth_a_word(
            kept := max(self._pairs_gained() & facts.ready(self.board), default=0)
        ):
            fault = f"{{rival}} splits a pair that makes {self.tiles[kept]}"
            yield self._reason(
                self._bulk(kept) + 0.6,
                Theme.MERGE,
                "; {best} keeps it.",
                self._pair_cells(kept),
                fault,
                tile=self.tiles[kept],
            )

    def pair(self) -> Iterator[Reason]:
        """The rival fails to bring two tiles together, or to set up a run of merges."""
        ready = max(self._pairs_gained() - facts.ready(self.board), default=0)
        if self._is_worth_a_word(ready):
            text = f"{{best}} lines up a pair that makes {self.tiles[ready]}; {{rival}} does not."
            yield self._reason(
                self._bulk(ready) + 0.3,
                Theme.PAIR,
                text,
                self._pair_cells(ready),
                tile=self.tiles[ready],
            )
        yield from self._run()

    def _run(self) -> Iterator[Reason]:
        code, moves = facts.longest_run(self.good, _RUN_MOVES)
        other = max(
            facts.longest_run(self.poor, _RUN_MOVES)[0], *facts.made(self.board, self.rival), 0
        )
        if len(moves) < 2 or code <= other or not self._is_worth_a_word(code - 1):
            return
        # Follow the tile that the run makes back to those that it is made from.
        boards = list(
            accumulate((self.best, *moves), lambda b, m: b.slide(m)[0], initial=self.board)
        )
        cells = [
            end
            for at, end in boards[-2].paths(moves[-1])
            if boards[-2].codes[at] < boards[-1].codes[end] == code
        ]
        for board, move in zip(boards[-2::-1], (self.best, *moves)[::-1], strict=True):
            cells = facts.origins(board, move, cells)
        then = ", ".join(move.label for move in moves)
        run = f"a run of merges to {self.tiles[code]} (then {then})"
        text = f"{{best}} sets up {run}; {{rival}} does not."
        # New tiles often upset a long run, so one for a small tile is the last thing to speak of.
        is_faint = len(moves) > 2 and code < self.top - 1
        weight = 0 if is_faint else self._bulk(code) + 0.9 - 0.4 * len(moves)
        yield self._reason(
            weight,
            Theme.PAIR,
            text,
            cells,
            tile=self.tiles[code],
        )

    def merge_ahead(self) -> Iterator[Reason]:
        """The rival is less likely to allow a merge soon, whatever is played."""
        room = max(self.poor.codes.count(0), self.good.codes.count(0))
        if room > _MOST_CELLS_AHEAD:
            return
        moves, number = (3, "three") if room <= _MOST_CELLS_FAR_AHEAD else (2, "two")
        at_once = facts.made(self.board, self.best)
        for code in range(3, len(self.tiles))[: self.top - 1]:
            if code in at_once or not self._is_worth_a_word(code):
                continue
            tile = self.tiles[code]
            own = lookahead.making(self.board, self.good, tile, moves)
            other = own and lookahead.making(self.board, self.poor, tile, moves)
            if own - other >= _CLEARLY_LIKELIER:
                text = (
                    f"after {{best}}, {number} more moves can make {tile} {_how_often(own, other)}."
                )
                halves = (facts.cells_of(self.good, each) for each in range(code - 1, 0, -1))
                cells = facts.origins(self.board, self.best, next(filter(None, halves), []))
                weight = self._bulk(code) + 2 * (own - other) - 1.8
                yield self._reason(weight, Theme.PAIR, text, cells, tile=tile)

    def corner_ahead(self) -> Iterator[Reason]:
        """The rival is less likely to let the largest tile get back to a corner soon."""
        walls = max(facts.walls(after, self.top) for after in (self.good, self.poor))
        if (
            walls == 2
            or (tile := self.tiles[self.top]) < _LARGE
            or not self.board.variant.size.is_small
        ):
            return
        for moves, number in ((2, "two"), (3, "three")):
            own, other = (
                lookahead.cornering(after, tile, moves) for after in (self.good, self.poor)
            )
            if own - other >= _CLEARLY_LIKELIER:
                deed = f"{number} more moves can take your {tile} to a corner"
                text = f"after {{best}}, {deed} {_how_often(own, other)}."
                weight = self._bulk(self.top) - 1 + 2 * (own - other)
                yield self._reason(weight, Theme.CORNER, text, self.top_cells)
                return

    def room(self) -> Iterator[Reason]:
        """The rival leaves fewer empty cells, now or a move later."""
        good, poor = self.good.codes.count(0), self.poor.codes.count(0)
        if good - poor >= (1 if poor <= 3 else 2):
            text = f"{{best}} leaves {good} empty cells, {{rival}} only {poor}."
            weight = 2 + 3 * (good - poor) / poor
            yield self._reason(weight, Theme.ROOM, text, facts.merging(self.board, self.best))
        elif poor <= 6:
            ahead, behind = facts.room_ahead(self.good), facts.room_ahead(self.poor)
            if ahead - behind >= 0.3:
                cells = f"{ahead:.1f} empty cells on average, {{rival}} only {behind:.1f}"
                text = f"one move on, {{best}} can leave {cells}."
                pair = self._pair_cells(max(facts.ready(self.good), default=0))
                weight = 1.5 + 5 * (ahead - behind) / ahead
                yield self._reason(weight, Theme.ROOM, text, pair or self.board.empty_cells)

    def _reason(
        self,
        weight: float,
        theme: Theme,
        text: str,
        cells: Iterable[int],
        fault: str = "",
        tile: int = 0,
    ) -> Reason:
        """With a `fault`, the text is the rest of the sentence that it begins."""
        return Reason(
            weight,
            theme,
            self._said(fault + text),
            tuple(sorted({*cells} or self.top_cells)),
            self._said(fault),
            tile,
        )

    def _said(self, text: str) -> str:
        text = text.format(best=self.best.label, rival=self.rival.label)
        return text[:1].upper() + text[1:]

    def _bulk(self, code: int) -> int:
        return self.tiles[code].bit_length() - 1

    def _is_worth_a_word(self, code: int) -> bool:
        """Whether making a tile matters: never a 4, nor a small one while the largest is loose."""
        is_loose = self.tiles[self.top] >= _LARGE and facts.walls(self.good, self.top) < 2
        too_small = is_loose and not self._is_near_top(code)
        return self.tiles[code] > 4 and not too_small

    def _is_near_top(self, code: int) -> bool:
        return self._bulk(code) >= self._bulk(self.top) - _NEAR_THE_TOP

    def _pairs_gained(self) -> set[int]:
        return facts.ready(self.good) - facts.ready(self.poor) - facts.made(self.board, self.rival)

    def _pair_cells(self, code: int) -> list[int]:
        """The tiles that lie side by side after the best move, and would make one of this code."""
        return facts.origins(
            self.board, self.best, facts.side_by_side(self.good, code) * bool(code)
        )


def _how_often(own: float, other: float) -> str:
    """The end of a sentence on the chances after the best move and after the rival."""
    return f"{formats.percent(own)} of the time; after {{rival}}, {formats.percent(other)}"


def _a(tile: int) -> str:
    """A tile with its article, as in "a 2" and "an 8"."""
    return f"an {tile}" if str(tile).startswith("8") else f"a {tile}"

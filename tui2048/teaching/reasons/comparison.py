"""The facts that favour one move over another, theme by theme."""

from collections.abc import Iterable, Iterator
from itertools import accumulate

from tui2048.display import formats
from tui2048.engine.board import Board, Direction
from tui2048.engine.support.errors import counted
from tui2048.records.themes import Theme

from . import facts, lookahead, phrases
from .phrases import a
from .reason import Reason

#: Below this tile, where a tile sits hardly matters.
_LARGE = 32
#: The most spawns that a risk looks ahead.
_SIGHT = 4
#: Merges are looked for two moves ahead, and three, only if the empty cells are no more than these.
_MOST_CELLS_AHEAD, _MOST_CELLS_FAR_AHEAD = 10, 4
#: A future outcome is mentioned only if one move raises its chance by this much.
_CLEARLY_LIKELIER = 0.1
#: The most merging moves in a run that is pointed out.
_RUN_MOVES = 4
#: A tile counts as large if it is no more doublings below the largest than this.
_NEAR_THE_TOP = 3


class Comparison:
    """Two moves on a board. Each theme has a method, which gives the facts that favour the best."""

    def __init__(self, board: Board, best: Direction, rival: Direction) -> None:
        self.board, self.best, self.rival = board, best, rival
        self.good, self.poor = board.slide(best)[0], board.slide(rival)[0]
        self.top, self.tiles = max(board.codes), board.variant.tiles
        self.top_cells = facts.cells_of(board, self.top)

    def drawbacks(self) -> Iterator[Reason]:
        """The visible harms of the rival.

        They are mentioned when that move is itself the advice.
        """
        found = *self.corner(), *self.anchor(), *self.trapped(), *self.chain(), *self.merge()
        return (reason for reason in found if reason.is_harm)

    def risk(self) -> Iterator[Reason]:
        """The rival loses more often within a few moves."""
        cells = self.board.empty_cells or facts.merging(self.board, self.best)
        for spawns in range(1, _SIGHT + 1):
            poor, good = (lookahead.losing(after, spawns) for after in (self.poor, self.good))
            # The extra risk is taken as a share of the chance that is left, since on a desperate
            # board one point matters.
            share = (poor - good) / max(1 - good, 1e-9)
            if share < 0.03 or formats.percent(poor) == formats.percent(good):
                continue
            weight = share * (90 if spawns == 1 else 44 - spawns)
            yield self._reason(weight, Theme.RISK, phrases.risk(poor, good, spawns), cells)
            if share >= 0.5:  # No risk that lies further off can outweigh this one.
                return

    def corner(self) -> Iterator[Reason]:
        """The rival leaves the largest tile with fewer walls behind it."""
        before, good, poor = (facts.walls(b, self.top) for b in (self.board, self.good, self.poor))
        if good <= poor or (tile := self.tiles[self.top]) < _LARGE:
            return
        if is_harm := before >= good:
            away = "out of its corner" if good == 2 else "off the edge"
            words = f"{{rival}} moves your {tile} {away}.", "{best} keeps it there."
        else:
            away = "out of the corner" if good == 2 else "away from the edge"
            words = f"{{rival}} leaves your {tile} {away}.", "{best} takes it there."
        weight = self._bulk(self.top) + good - 1
        yield self._reason(weight, Theme.CORNER, words, self.top_cells, is_harm=is_harm)

    def forced(self) -> Iterator[Reason]:
        """After the rival, a new tile may leave only moves that give up the corner."""
        walls = {facts.walls(board, self.top) for board in (self.good, self.poor)}
        if walls != {2} or (tile := self.tiles[self.top]) < _LARGE:
            return
        poor = facts.dragged_out(self.poor, self.top)
        if poor and poor - (good := facts.dragged_out(self.good, self.top)) >= 0.08:
            tiles = "any new tile forces" if poor > 1 - 1e-9 else f"{poor:.0%} of new tiles force"
            words = (
                f"after {{rival}}, {tiles} you to move your {tile} out of its corner.",
                f"After {{best}}, only {good:.0%} do." if good else "{best} avoids that.",
            )
            weight = self._bulk(self.top) * (0.7 + poor - good)
            yield self._reason(weight, Theme.FORCED, words, self.top_cells)

    def anchor(self) -> Iterator[Reason]:
        """The rival opens the row of the largest tile, or puts it out of order."""
        line, tile = facts.anchor(self.good), self.tiles[self.top]
        if line is None or tile < _LARGE or self.poor.codes[line[0]] < self.top:
            return
        gaps = [cell for cell in line if not self.poor.codes[cell]]
        row = f"the {'row' if abs(line[0] - line[1]) == 1 else 'column'} of your {tile}"
        if gaps and all(self.good.codes[cell] for cell in line):
            words = f"{{rival}} leaves a gap in {row}.", "{best} leaves it full."
            # A small tile in the gap cuts off the tiles beyond it, so a gap at the far end matters
            # least.
            moved = max(self.good.codes[cell] for cell in line[line.index(gaps[0]) :])
            weight = (self._bulk(self.top) + 2 * self._bulk(moved)) / 3
            weight += facts.is_shut(self.good, line)
            yield self._reason(weight, Theme.ANCHOR, words, line, is_harm=True)
        poor, good = (facts.out_of_order(board, line) for board in (self.poor, self.good))
        for near, far in poor if len(poor) > len(good) else ():
            small, large = (self.tiles[self.poor.codes[cell]] for cell in (near, far))
            if large >= _LARGE / 2 and (near, far) not in good:
                fault = f"{{rival}} leaves {a(small)} between your {tile} and your {large}."
                cells = facts.origins(self.board, self.rival, (near, far))
                weight = self._bulk(self.poor.codes[far]) + 0.8
                words = fault, "{best} avoids that."
                yield self._reason(weight, Theme.ANCHOR, words, cells, large, is_harm=True)

    def trapped(self) -> Iterator[Reason]:
        """The rival shuts a small tile in among larger ones, or under one in the anchor row."""
        yield from self._walled_in()
        if (line := facts.anchor(self.poor)) is None or line != facts.anchor(self.good):
            return
        poor, good = facts.buried(self.poor, line), facts.buried(self.good, line)
        for under, over in poor if len(poor) > len(good) else ():
            small, large = (self.tiles[self.poor.codes[cell]] for cell in (under, over))
            if large >= _LARGE / 2 and under not in dict(good):
                words = f"{{rival}} buries {a(small)} behind {a(large)}.", "{best} avoids that."
                cells = facts.origins(self.board, self.rival, (under, over))
                weight = self._bulk(self.poor.codes[over]) + 0.5
                yield self._reason(weight, Theme.TRAPPED, words, cells, is_harm=True)

    def _walled_in(self) -> Iterator[Reason]:
        poor, good = facts.trapped(self.poor), facts.trapped(self.good)
        anyway = {code for _, code, _ in good}
        needless = [(wall, code, cell) for cell, code, wall in poor if code not in anyway]
        if not needless or len(poor) <= len(good):
            return
        wall, code, cell = max(needless)
        if self._is_near_top(wall):
            small, around = a(self.tiles[code]), f"among tiles of {self.tiles[wall]} and more"
            if code in (earlier for _, earlier, _ in facts.trapped(self.board)):
                words = f"{{rival}} leaves {small} trapped {around}.", "{best} frees it."
            else:
                words = f"{{rival}} traps {small} {around}.", "{best} avoids that."
            cells = facts.origins(self.board, self.rival, [cell])
            yield self._reason(self._bulk(wall) + 1.4, Theme.TRAPPED, words, cells, is_harm=True)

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
        if is_harm := link in facts.touching(self.board):
            fault, deed = f"{{rival}} pulls your {small} away from your {large}.", "keeps"
        else:
            fault, deed = f"{{rival}} leaves your {small} apart from your {large}.", "brings"
        words = fault, f"{{best}} {deed} them together."
        yield self._reason(weight, Theme.CHAIN, words, cells, small, is_harm)

    def _one_more_step(self) -> Iterator[Reason]:
        before, good, poor = map(facts.steps, (self.board, self.good, self.poor))
        code = max((step for step in good if good[step] > max(before[step], poor[step])), default=0)
        if code and before[code] and self.tiles[code] >= _LARGE and self._is_near_top(code):
            small, large = self.tiles[code], self.tiles[code + 1]
            ends = [*facts.cells_of(self.good, code), *facts.cells_of(self.good, code + 1)]
            words = _missed(f"put another {small} next to {a(large)}")
            cells = facts.origins(self.board, self.best, ends)
            yield self._reason(self._bulk(code) - 1, Theme.CHAIN, words, cells, small)

    def merge(self) -> Iterator[Reason]:
        """The rival misses a merge, or splits a pair."""
        taken, waiting = facts.made(self.board, self.rival), facts.ready(self.poor)
        made = max(facts.made(self.board, self.best) - taken, default=0)
        if self._is_worth_a_word(made) and (made >= max(taken, default=0) or made not in waiting):
            is_gone, tile = made not in waiting, self.tiles[made]
            cells = facts.origins(self.board, self.best, facts.cells_of(self.good, made))
            cells = [cell for cell in cells if self.board.codes[cell] < made]
            is_split = is_gone and made in facts.ready(self.board)
            deed = (
                "splits" if is_split else "misses the merge of" if is_gone else "puts off merging"
            )
            words = (
                f"{{rival}} {deed} {self._halves(made)}.",
                f"{{best}} joins them into {a(tile)}.",
            )
            weight = self._bulk(made) + (1.1 if is_gone else -1.5)
            yield self._reason(weight, Theme.MERGE, words, cells, tile, is_gone)
        kept = max(self._pairs_gained() & facts.ready(self.board), default=0)
        if self._is_worth_a_word(kept):
            words = f"{{rival}} splits {self._halves(kept)}.", "{best} keeps them together."
            weight, cells = self._bulk(kept) + 0.6, self._pair_cells(kept)
            yield self._reason(weight, Theme.MERGE, words, cells, self.tiles[kept], is_harm=True)

    def pair(self) -> Iterator[Reason]:
        """The rival fails to bring two tiles together, or to set up a run of merges."""
        ready = max(self._pairs_gained() - facts.ready(self.board), default=0)
        if self._is_worth_a_word(ready):
            words, cells = _missed(f"line up {self._halves(ready)}"), self._pair_cells(ready)
            yield self._reason(self._bulk(ready) + 0.3, Theme.PAIR, words, cells, self.tiles[ready])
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
        tile, run = self.tiles[code], ", ".join(move.label for move in (self.best, *moves))
        words = f"{{rival}} misses a run of merges that makes {a(tile)}.", f"It goes {run}."
        # New tiles often upset a long run, so a long run for a small tile gets the least weight.
        is_faint = len(moves) > 2 and code < self.top - 1
        weight = 0 if is_faint else self._bulk(code) + 0.9 - 0.4 * len(moves)
        missed = facts.made(self.board, self.best) - facts.made(self.board, self.rival)
        theme = Theme.MERGE if self._is_worth_a_word(max(missed, default=0)) else Theme.PAIR
        yield self._reason(weight, theme, words, cells, tile)

    def merge_ahead(self) -> Iterator[Reason]:
        """The rival is less likely to allow a merge soon, whatever is played."""
        room = max(self.poor.codes.count(0), self.good.codes.count(0))
        if room > _MOST_CELLS_AHEAD:
            return
        moves = 3 if room <= _MOST_CELLS_FAR_AHEAD else 2
        at_once = facts.made(self.board, self.best)
        for code in range(3, len(self.tiles))[: self.top - 1]:
            if code in at_once or not self._is_worth_a_word(code):
                continue
            tile = self.tiles[code]
            good = lookahead.making(self.board, self.good, tile, moves)
            poor = good and lookahead.making(self.board, self.poor, tile, moves)
            if good - poor >= _CLEARLY_LIKELIER:
                words = phrases.prospects(f"make {a(tile)}", poor, good, moves)
                parts = (facts.cells_of(self.good, part) for part in range(code - 1, 0, -1))
                cells = facts.origins(self.board, self.best, next(filter(None, parts), []))
                weight = self._bulk(code) * (0.5 + 0.4 * (good - poor))
                yield self._reason(weight, Theme.PAIR, words, cells, tile)

    def corner_ahead(self) -> Iterator[Reason]:
        """The rival is less likely to let the largest tile get back to a corner soon."""
        walls = max(facts.walls(after, self.top) for after in (self.good, self.poor))
        tile = self.tiles[self.top]
        if walls == 2 or tile < _LARGE or not self.board.variant.size.is_small:
            return
        for moves in (2, 3):
            good = lookahead.cornering(self.good, tile, moves)
            poor = lookahead.cornering(self.poor, tile, moves)
            if good - poor >= _CLEARLY_LIKELIER:
                words = phrases.prospects(f"get your {tile} to a corner", poor, good, moves)
                weight = 2 + self._bulk(self.top) * (good - poor)
                yield self._reason(weight, Theme.CORNER, words, self.top_cells)
                return

    def room(self) -> Iterator[Reason]:
        """The rival leaves fewer empty cells, now or a move later."""
        good, poor = self.good.codes.count(0), self.poor.codes.count(0)
        if good - poor >= (1 if poor <= 3 else 2):
            words = (
                f"{{rival}} leaves only {counted(poor, 'empty cell')}.",
                f"{{best}} leaves {good}.",
            )
            weight = 2 + 3 * (good - poor) / poor
            yield self._reason(weight, Theme.ROOM, words, facts.merging(self.board, self.best))
        elif poor <= 6:
            ahead, behind = facts.room_ahead(self.good), facts.room_ahead(self.poor)
            if ahead - behind >= 0.3:
                room = f"only {behind:.1f} empty cells on average"
                words = (
                    f"after {{rival}}, your next move leaves {room}.",
                    f"After {{best}}, it leaves {ahead:.1f}.",
                )
                pair = self._pair_cells(max(facts.ready(self.good), default=0))
                weight = 1.5 + 5 * (ahead - behind) / ahead
                yield self._reason(weight, Theme.ROOM, words, pair or self.board.empty_cells)

    def _reason(
        self,
        weight: float,
        theme: Theme,
        words: tuple[str, str],
        cells: Iterable[int],
        tile: int = 0,
        is_harm: bool = False,
    ) -> Reason:
        """`words` are its fault and its remedy, with {rival} and {best} for the two moves."""
        said = (text.format(best=self.best.label, rival=self.rival.label) for text in words)
        fault, remedy = (text[0].upper() + text[1:] for text in said)
        marked = tuple(sorted({*cells} or self.top_cells))
        return Reason(weight, theme, fault, remedy, marked, tile, is_harm)

    def _halves(self, code: int) -> str:
        return phrases.halves(self.board.variant, self.tiles[code])

    def _bulk(self, code: int) -> int:
        return self.tiles[code].bit_length() - 1

    def _is_worth_a_word(self, code: int) -> bool:
        """Whether making a tile is worth mentioning.

        A 4 never is, nor a small tile while the largest is out of its corner.
        """
        is_loose = self.tiles[self.top] >= _LARGE and facts.walls(self.good, self.top) < 2
        too_small = is_loose and self.tiles[code] < _LARGE / 2 and not self._is_near_top(code)
        return self.tiles[code] > 4 and not too_small

    def _is_near_top(self, code: int) -> bool:
        return self._bulk(code) >= self._bulk(self.top) - _NEAR_THE_TOP

    def _pairs_gained(self) -> set[int]:
        return facts.ready(self.good) - facts.ready(self.poor) - facts.made(self.board, self.rival)

    def _pair_cells(self, code: int) -> list[int]:
        """The tiles that lie side by side after the best move, and would make one of this code."""
        return facts.origins(
            self.board, self.best, facts.side_by_side(self.good, code) if code else ()
        )


def _missed(deed: str) -> tuple[str, str]:
    """The fault and the remedy, for something that only the best move does."""
    return f"{{rival}} misses a chance to {deed}.", "{best} does that."

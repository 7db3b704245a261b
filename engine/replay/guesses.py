"""Rules that a replay's file does not give: taking them from the person, or doubting our guess."""

import logging
import math
from typing import TypeVar

from ..board import Board
from ..playthrough import Playthrough
from ..rules.size import USUAL_SIZE, Size
from ..rules.variant import RuleChoice, get_variant
from ..support.errors import InputError
from .readers.tablebase import BOTTOM_LOCKS

#: Spawn odds don't fit a game if its count of large tiles would be less likely than this under
#: them.
_TOO_RARE = 1e-5
_WALLED_SIZE = Size(3, 4)


AnyGame = TypeVar("AnyGame", bound=Playthrough)


def under(game: AnyGame, asked: RuleChoice, name: str = "The replay") -> AnyGame:
    """A game under the rules that are asked for. Only what its file left open may change."""
    guessed = game.variant
    if not game.knows_its_odds:
        is_cropped = _may_be_walled(game) and asked.fixed_size == _WALLED_SIZE
        size = _WALLED_SIZE if is_cropped else guessed.size
        guessed = get_variant(guessed, size, asked.large_spawn, asked.goal)
    if (rules := asked.over(guessed)) != guessed:
        raise InputError(f"{name} is a game of {game.variant}, not {rules}.")
    if rules != game.variant:
        try:
            game = game.replayed_from(Board(game.start.codes[: rules.size.cells], rules))
        except InputError as error:
            raise InputError(f"{name} is no game of {rules}: {error}") from None
    if game.from_elsewhere:
        _say_doubts(game, asked)
    return game


def _may_be_walled(game: Playthrough) -> bool:
    """Whether a game that was read as a 4x4 drill could as well be a 3x4 game, since its bottom row
    is locked throughout.
    """
    boards = game.boards if game.variant.size == USUAL_SIZE else []
    return bool(boards) and all(board.codes.endswith(BOTTOM_LOCKS) for board in boards)


def _say_doubts(game: Playthrough, asked: RuleChoice) -> None:
    log, rules = logging.getLogger("tui2048"), game.variant
    if asked.fixed_size is None and _may_be_walled(game):
        log.warning(
            "This is read as a 4x4 drill, with its bottom row locked. A 3x4 game that never moves "
            "up looks the same: for that, use `tui2048 review` with --size 3x4."
        )
    large = sum(tile == rules.tiles[2] for _, tile in game.spawns)
    if _chance_of_so_far_off(large, game.move_count, rules.large_spawn) < _TOO_RARE:
        share = large / game.move_count
        log.warning(
            "%s of this game's new tiles are %ds, which does not fit the %s that it is graded "
            "under. If it had other odds, give them to `tui2048 review`, as --large-spawn %.1f.",
            f"{share:.0%}",
            rules.tiles[2],
            f"{rules.large_spawn:.0%}",
            share,
        )


def _chance_of_so_far_off(hits: int, tries: int, chance: float) -> float:
    """Chernoff's bound on the chance of a count as far from its mean as this one, or further."""
    pairs = (hits, tries * chance), (tries - hits, tries * (1 - chance))
    return math.exp(-sum(seen * math.log(seen / expected) for seen, expected in pairs if seen))

"""Grading a game."""

from __future__ import annotations

import os
from collections.abc import Callable
from itertools import chain
from typing import TYPE_CHECKING, Any

from tui2048.agents.base import Stop
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import RuleChoice, SizeLike
from tui2048.engine.support.checks import check_callbacks, check_keywords, path_text
from tui2048.roster.choice import AgentChoice

if TYPE_CHECKING:
    from tui2048.teaching.reviews.review import Review


def review(
    game: Game | str | os.PathLike[str],
    *,
    on_progress: Callable[[int], None] = lambda _: None,
    number: int | None = None,
    size: SizeLike | None = None,
    large_spawn: float | None = None,
    goal: int | None = None,
    **judge: Any,
) -> Review:
    """Grade a `Game`, a recorded game's name or file, or another program's replay.

    The judge is the coach at the person's `level`, or the one that `agent`, `model`, `depth` and
    the like choose. `on_progress` gets the number of moves graded. In a file of several games,
    `number` chooses one, counting from 1. `size`, `large_spawn` and `goal` give the rules that a
    replay's file leaves out.
    """
    from tui2048.engine.replay import guesses
    from tui2048.storage import records
    from tui2048.teaching.reviews.grading import Grading

    check_callbacks(on_progress=on_progress)
    check_keywords(AgentChoice.of, judge, "review")
    file = None
    if not isinstance(game, Game):
        game, file = records.open_game(path_text("The game", game), number)
    game = guesses.under(game, RuleChoice(None, size, large_spawn, goal), "The game")
    grading = Grading(game, AgentChoice.of(**judge), records.name_of(game, file))
    for done in chain(range(1, len(grading.verdicts) + 1), grading.run(Stop())):
        on_progress(done)
    return grading.review()

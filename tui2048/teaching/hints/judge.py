"""Who gives the advice. Hints, live coaching, reviews, puzzles and lessons all ask a `Judge`."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

from tui2048.agents.amateur.levels import has_levels
from tui2048.agents.base import Agent, Stop
from tui2048.agents.base.limit import Limit
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import InputError
from tui2048.records.form import Form, Pupil
from tui2048.roster.choice import BEST, AgentChoice, HintSettings
from tui2048.roster.resolving import build_agent, resolve
from tui2048.storage.settings import Settings

from .advice import Advice, advise
from .person import advise_person
from .verdict import Verdict

#: The depth of a grading agent that has no limit. A limit in time would not give the same grades
#: twice.
_DEPTH = 3


class Judge:
    """An agent, and the person whom it advises. It loads nothing until it is asked."""

    def __init__(
        self,
        rules: Variant,
        choice: AgentChoice,
        threads: int | None = None,
        own_pupil: Callable[[], Pupil | None] = lambda: Form.load().pupil,
        settings: HintSettings = HintSettings(),  # noqa: B008 (it is frozen)
    ) -> None:
        """A judge for hints. `own_pupil` looks the person up, if the choice names no level."""
        check_level_applies(choice)
        self.rules, self.choice, self._settings = rules, choice, settings
        self._threads, self._own_pupil = threads, own_pupil

    @classmethod
    def for_hints(cls, rules: Variant, choice: AgentChoice, settings: Settings) -> Judge:
        """A judge for hints in play. The person's settings give what the choice leaves out."""
        agent = None if settings.hint_agent == "model" else settings.hint_agent
        return cls(rules, choice, settings=HintSettings(agent, Limit(think_ms=settings.think_ms)))

    @classmethod
    def for_grades(
        cls,
        rules: Variant,
        choice: AgentChoice | None = None,
        game: Game | None = None,
        name: str | None = None,
    ) -> Judge:
        """A judge whose advice repeats exactly: the coach, unless another agent or model is named.

        Given a game, and its name in the records, it takes the person as they were before it.
        """
        choice = choice or AgentChoice()
        if choice.name is None and choice.model is None:
            choice = replace(choice, name="coach")
        return cls(rules, choice.or_depth(_DEPTH), 1, partial(_pupil_before, game, name))

    @cached_property
    def agent(self) -> Agent:
        return build_agent(self.choice, self.rules, self._threads, hints=self._settings)

    @cached_property
    def pupil(self) -> Pupil | None:
        """The person whose chances it gives. With None it judges by the agent's own standard."""
        choice = self.choice
        if choice.level == BEST or not has_levels(self.rules) or self.is_chosen:
            return None
        return Pupil.at(choice.level) if isinstance(choice.level, int) else self._own_pupil()

    @cached_property
    def is_chosen(self) -> bool:
        """Whether the person chose the agent, its model or its limit, and so wants its values."""
        return not (self.choice.is_plain and self.is_coach)

    @cached_property
    def is_coach(self) -> bool:
        """Whether it is the coach with its own networks, and not some other agent or model."""
        with suppress(InputError):  # A model that can't be read is reported when it is asked.
            name = resolve(self.choice, self.rules, self._settings).name
            return name == "coach" and self.choice.model is None
        return False

    def look_up_pupil_again(self) -> None:
        """Take the person as they are now, since a finished game may have changed their chances."""
        vars(self).pop("pupil", None)

    def prepare(self, variant: Variant) -> None:
        """Do the slow work, such as loading and compiling, before the first board comes."""
        if self.pupil is None:
            self.agent.prepare(variant)
        else:
            self.advise(Board(variant=variant).place(0, 1))

    def advise(self, board: Board, stop: Stop | None = None) -> Advice:
        """The advice on a board: by the person's chances if they are known there, and else by the
        agent's standard.
        """
        if (
            self.pupil
            and has_levels(board.variant)
            and (personal := advise_person(board, self.pupil))
        ):
            return personal
        return self.agents_advice(board, stop)

    def agents_advice(self, board: Board, stop: Stop | None = None) -> Advice:
        """The advice by the agent's own standard."""
        analysis = self.agent.analyse(board, stop)
        return advise(analysis, self.agent.chances_of(analysis, stop))

    def verdict(self, advice: Advice, played: Direction, stop: Stop | None = None) -> Verdict:
        """The verdict on a legal move. One that a table can't value is judged by a search."""
        if played in advice.figures:
            return Verdict(advice, played)
        from tui2048.agents.coach.agent import Coach

        coach = self.agent.serving(advice.board.variant)
        assert isinstance(coach, Coach)
        searched = coach.search(advice.board, stop)
        return Verdict(replace(advice, analysis=searched, chances=None), played)

    def verdicts_on(self, board: Board, stop: Stop | None = None) -> dict[Direction, Verdict]:
        """The verdict on each legal move."""
        advice = self.advise(board, stop)
        return {move: self.verdict(advice, move, stop) for move in advice.analysis.moves}

    def best_line(self, board: Board, moves: int, seed: int, stop: Stop | None = None) -> Game:
        """A game of the advised moves from a board."""
        game = Game(board=board, seed=seed)
        while game.move_count < moves:
            if (best := self.advise(game.board, stop).move) is None:
                break
            game.move(best)
        return game


def check_level_applies(choice: AgentChoice) -> None:
    """Refuse a `--level` beside agent options that would ignore it."""
    if isinstance(choice.level, int) and not choice.is_plain and choice.name != "amateur":
        raise InputError(
            f"--level {choice.level} is for the coach as it comes, or for --agent amateur. "
            "Leave out the level, or the other agent options."
        )


def _pupil_before(game: Game | None, name: str | None) -> Pupil | None:
    form = Form.load(before=name)
    if game is not None and game.from_elsewhere and not (form.chosen or form.has_enough_games):
        return Pupil.shown_by(game.board)
    return form.pupil

"""`tui2048 review`."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from tui2048.agents.base import Stop
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import RuleChoice
from tui2048.engine.support.errors import InputError, counted
from tui2048.roster.choice import AgentChoice
from tui2048.storage.guard import explain

from . import games, options
from .output import (
    INTERRUPTED,
    compiling_announced,
    on_interrupt,
    print_csv,
    print_json,
    print_table,
    say,
)

if TYPE_CHECKING:
    from tui2048.teaching.reviews.review import Review

_GRADE_COLUMNS = ("grade", "best", "advice", "chance", "your_chance", "theme", "reason", "cost")


@options.rule_options
@options.agent_options
def review(
    *,
    sources: Annotated[
        list[str] | None,
        Argument(
            metavar="[GAME]...",
            help="A game's name or file, another program's replay or log of boards, its text, or "
            "'-'. Or several, or a folder. Default: the last game played.",
        ),
    ] = None,
    number: games.Number = None,
    asked: RuleChoice,
    choice: AgentChoice,
    keep: Annotated[
        bool, Option("--keep", help="Add a replay to your records, and its key moves to practice.")
    ] = False,
    mine: Annotated[
        bool,
        Option(
            "--mine", help="Keep a replay that you played unaided, and count it towards your level."
        ),
    ] = False,
    csv: options.Csv = False,
    json: options.Json = False,
) -> None:
    """Grade the moves of recorded games, and name the one thing to work on.

    The agent options choose the judge. By default it is the coach, at your level.
    A game brings its own rules. The options give those that a replay's file leaves out,
    or with no game named, choose the last one played by them.
    --csv prints a row for each move, with its grade.

    Example: tui2048 review game.json
    """
    from tui2048.agents.machine import mapped
    from tui2048.engine.replay import guesses
    from tui2048.storage import locations

    options.one_format(json, csv)
    mapped.serve(locations.bundled_models())  # A review reads too few weights to unpack them all.
    reviewer = _Reviewer(asked, choice, keep, mine, Stop())
    with compiling_announced():
        if sources and (len(sources) > 1 or games.is_folder(sources[0])):
            if number is not None:
                raise InputError("--number is for one file. Of several, every game is reviewed.")
            _review_all(reviewer, games.files_in(sources), json, csv)
        else:
            game, file = games.open_game(sources[0] if sources else None, number, asked)
            _review_one(reviewer, guesses.under(game, asked, _name(file)), file, json, csv)
    if reviewer.stop.is_set():
        raise Exit(INTERRUPTED)


@dataclass(frozen=True)
class _Reviewer:
    """The options that apply to each game."""

    asked: RuleChoice
    choice: AgentChoice
    keeps: bool
    claims: bool
    stop: Stop

    def review(self, game: Game, file: Path | None) -> Review:
        """Grade a game, with a bar for its progress, until it is done or Ctrl-C stops it."""
        from tui2048.records.form import Form
        from tui2048.storage import records
        from tui2048.teaching.reviews.grading import Grading

        from .progress import counting

        if self.claims:
            earlier, file = Form.load(), records.claim(game)
            say(Form.load().news_since(earlier) or "This game now counts towards your level.")
        elif self.keeps and game.from_elsewhere:
            file = records.keep(game)
        grading = Grading(game, self.choice, records.name_of(game, file))
        if not grading.is_complete:
            grading.judge.prepare(game.variant)
            with on_interrupt(self.stop.set), counting("moves", game.move_count) as show:
                for done in grading.run(self.stop):
                    show(done)
        grading.remember(result := grading.review())
        return result


def _review_one(reviewer: _Reviewer, game: Game, file: Path | None, json: bool, csv: bool) -> None:
    from . import review_text

    result = reviewer.review(game, file)
    if json:
        print_json(_fields(result, game))
    elif csv:
        print_csv(_rows(result, game))
    else:
        review_text.print_review(result, game, _name(file))


def _review_all(reviewer: _Reviewer, sources: list[str], json: bool, csv: bool) -> None:
    """Review many games. One that can't be read or reviewed is reported, and the others go on."""
    from tui2048.engine.replay import guesses
    from tui2048.records.plan import Plan

    from . import review_text

    reports, rows, lines, errors = list[dict[str, Any]](), [], [], []
    numbered = enumerate(sources, 1)
    for place, found in ((at, game) for at, source in numbered for game in games.games_of(source)):
        say(f"{place:,} of {len(sources):,}: {found.label}")
        try:
            game, file = found.open()
            game = guesses.under(game, reviewer.asked, _name(file))
            result = reviewer.review(game, file)
        except (InputError, OSError) as error:
            say(cause := explain(error))
            reports.append(found.to_json() | {"error": cause})
            continue
        reports.append(found.to_json() | (_fields(result, game) if json else {}))
        rows += [{"file": found.label} | row for row in _rows(result, game)] if csv else []
        if reviewer.stop.is_set():
            break
        lines.append(review_text.summary_row(result, game, Path(found.label).name))
        errors.append(result.errors)
    plan, failed = Plan.of(errors), sum("error" in report for report in reports)
    if json:
        print_json({"games": reports, "plan": plan and plan.to_json()})
    elif csv:
        print_csv(rows)
    elif lines:
        print_table([review_text.COLUMNS, *lines], review_text.ALIGN)
        print(f"{counted(failed, 'file')} could not be reviewed.\n" if failed else "", end="")
        review_text.print_plan(plan)
    if failed == len(reports):
        raise InputError("None of those could be reviewed.")


def _name(file: Path | None) -> str:
    return "replay" if file is None else file.stem


def _fields(result: Review, game: Game) -> dict[str, Any]:
    assert result.judge is not None
    credit = result.judge.agent.credit(game.variant)
    judged = {"agent": credit.agent, "model": credit.model, "unit": credit.unit}
    is_complete = result.game is not None
    return {**game.variant.to_json(), **judged, "complete": is_complete, **result.to_json()}


def _rows(result: Review, game: Game) -> list[dict[str, Any]]:
    """The rows of `tui2048 export`, each with what the review says of its move."""
    from tui2048.engine.replay import export

    pairs = zip(export.rows(game), result.to_json()["moves"], strict=False)
    return [row | {name: graded[name] for name in _GRADE_COLUMNS} for row, graded in pairs]

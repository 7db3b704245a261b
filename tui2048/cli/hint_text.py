"""A hint as `tui2048 hint` prints it."""

from tui2048.display import formats
from tui2048.engine import notation
from tui2048.engine.board import Direction
from tui2048.engine.support.text import printable
from tui2048.teaching import wording
from tui2048.teaching.hints.hint import Hint

from .output import print_table


def print_hint(hint: Hint, details: bool) -> None:
    """The board, the advice, and a row for each move."""
    advice, analysis = hint.advice, hint.agents.analysis
    print(advice.board, end="\n\n")
    if advice.move is None:
        print("No move is legal: the game is over.")
        return
    said = f"{'Hint' if advice.is_personal else 'Best move'}: {advice.move.label}"
    if details:
        said += f" ({analysis.credit}, {'exact' if analysis.exact else f'depth {analysis.depth}'})"
    print(printable(said))
    print(*(f"{line}\n" for line in (wording.tie(advice), wording.remark(advice)) if line), sep="")
    rows = [_cells(hint, move, details) for move in advice.ranked]
    columns = [
        (name, *(row[name] for row in rows)) for name in rows[0] if any(row[name] for row in rows)
    ]
    print_table(list(zip(*columns, strict=True)), "<" + ">" * (len(columns) - 1))
    notes = [
        f"{wording.legend(advice.chances)}." if advice.chances else wording.missing_chances(advice)
    ]
    if hint.rollouts is not None:
        notes.append(
            wording.rollouts(
                hint.rollouts, advice.move, analysis.source if details else "the coach"
            )
        )
    if any(row["risk"] for row in rows):
        notes.append("Risk is that the next tile ends the game.")
    if any(notes):
        print(printable("\n" + " ".join(filter(None, notes))))
    if (problem := wording.worth_solving(advice)) is not None:
        tiles = ("x" if tile >= (problem.goal or 0) else tile for tile in advice.board.tiles)
        line = notation.write_line(list(tiles))
        print(f'A solve finds them, in a few minutes: tui2048 solve "{line}" --goal {problem.goal}')


def _cells(hint: Hint, direction: Direction, details: bool) -> dict[str, str]:
    """A move's row of the table, by the names of the columns. Empty columns are left out."""
    advice, analysis = hint.advice, hint.agents.analysis
    move, has_risk = (
        analysis.moves[direction],
        any(result.risk for result in analysis.moves.values()),
    )
    cells = {"move": direction.label}
    if advice.chances is not None:
        cells["chance"] = wording.chance(advice.chances, direction)
    else:
        cells["grade"] = advice.grade(direction).value if direction in advice.figures else "–"
    cells["risk"] = formats.percent(move.risk) if has_risk else ""
    if not details:
        return cells
    if advice.is_personal and (coachs := hint.agents.chances):
        cells[wording.title(coachs).lower()] = wording.chance(coachs, direction)
    if advice.chances is None or advice.chances.target != analysis.target:
        cells[analysis.unit] = formats.worth(analysis, direction)
    return cells | {
        "reward": str(move.reward),
        "visits": "" if move.visits is None else f"{move.visits:,}",
    }

"""Draws the tutorial's diagrams, as SVG. The boards in them come from the real rules.

python docs/diagrams.py docs/pictures
"""

import sys
from collections.abc import Collection
from pathlib import Path

from tui2048 import Board, Direction

CELL, SIDE = 34, 4
INK, PAPER, TILE, MARKED, ACCENT = "#222222", "#ffffff", "#eee4da", "#f6c453", "#b3261e"
START = Board.parse("64 16 4 2/8 2 2 0/2 0 0 0/0 0 0 0")
PATTERN = (0, 1, 4, 5)


def text(x: float, y: float, words: str, colour: str = INK, size: int = 14) -> str:
    style = f'font-size="{size}" fill="{colour}" text-anchor="middle"'
    return f'<text x="{x}" y="{y}" {style}>{words}</text>'


def board(x: int, y: int, shown: Board, marked: Collection[int] = ()) -> str:
    """A board whose top left corner is at a point, with some cells marked."""
    parts = []
    for cell, tile in enumerate(shown.tiles):
        left, top = x + cell % SIDE * CELL, y + cell // SIDE * CELL
        fill = MARKED if cell in marked else TILE if tile else PAPER
        box = f'x="{left}" y="{top}" width="{CELL}" height="{CELL}"'
        parts.append(f'<rect {box} fill="{fill}" stroke="#999999"/>')
        parts.append(text(left + CELL / 2, top + CELL / 2 + 5, str(tile or "")))
    return "".join(parts)


def arrow(path: str, colour: str = INK) -> str:
    head = "accent" if colour == ACCENT else "ink"
    style = f'fill="none" stroke="{colour}" stroke-width="2" marker-end="url(#{head})"'
    return f'<path d="{path}" {style}/>'


def picture(width: int, height: int, parts: list[str]) -> str:
    heads = "".join(
        f'<marker id="{name}" markerWidth="6" markerHeight="6" refX="5" refY="3" orient="auto">'
        f'<path d="M0 0L6 3L0 6z" fill="{colour}"/></marker>'
        for name, colour in (("ink", INK), ("accent", ACCENT))
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'font-family="sans-serif"><defs>{heads}</defs>'
        f'<rect width="{width}" height="{height}" fill="{PAPER}"/>{"".join(parts)}</svg>\n'
    )


def network() -> str:
    """One pattern in three of its places, and the weight that each picks."""
    parts = []
    for number, symmetry in enumerate(START.variant.size.symmetries[:3]):
        cells, x = [symmetry[cell] for cell in PATTERN], 30 + 210 * number
        tiles = ", ".join(str(START.tiles[cell]) for cell in cells)
        parts += [
            text(x + 68, 24, ("The pattern", "Mirrored", "Upside down")[number]),
            board(x, 36, START, cells),
            arrow(f"M{x + 68} 178V204"),
            text(x + 68, 226, f"weights[{tiles}]", ACCENT),
            text(x + 173, 226, "+", size=18),
        ]
    return picture(800, 246, [*parts, text(715, 226, "…  =  V(board)")])


def backup(is_after: bool) -> str:
    """Two moves of a game, and the arrow along which one of the two methods learns."""
    after, _ = START.slide(Direction.LEFT)
    following = after.place(7, 1)
    boards = START, after, following, following.slide(Direction.UP)[0]
    names = "state", "after-state", "next state", "next after-state"
    steps = ("left", "reward 4"), ("a new", "tile comes"), ("up", "reward 4")
    places, learns = [20 + 222 * number for number in range(4)], int(is_after)
    parts = []
    for number, (x, shown) in enumerate(zip(places, boards, strict=True)):
        is_valued = number % 2 == learns
        parts += [board(x, 36, shown, [7] if number == 2 else [])]
        parts += [text(x + 68, 24, names[number], ACCENT if is_valued else INK)]
    for x, (above, below) in zip(places, steps, strict=False):
        parts += [arrow(f"M{x + 144} 104h70"), text(x + 179, 94, above, size=13)]
        parts += [text(x + 179, 124, below, size=13)]
    early, late = places[learns] + 68, places[learns + 2] + 68
    rule = f"V({names[learns]}) moves towards 4 + V({names[learns + 2]})"
    parts += [arrow(f"M{late} 178v26H{early}v-24", ACCENT)]
    return picture(842, 246, [*parts, text((early + late) / 2, 228, rule, ACCENT)])


def choosing_by_after_states() -> str:
    """A board, and what each move is worth to a player who values after-states."""
    parts = [text(88, 24, "state"), board(20, 36, START), arrow("M164 104h36")]
    for number, move in enumerate(START.legal_moves):
        (after, reward), x = START.slide(move), 210 + 156 * number
        parts += [text(x + 68, 24, move.label), board(x, 36, after)]
        parts.append(text(x + 68, 196, f"{reward} + V(this)", ACCENT))
    return picture(842, 246, [*parts, text(512, 228, "The highest of these is played.", ACCENT)])


def choosing_by_states() -> str:
    """What one move is worth to a player who values the boards that it will face."""
    after, reward = START.slide(Direction.LEFT)
    cells = after.empty_cells
    parts = [text(88, 24, "after left"), board(20, 36, after), arrow("M164 104h36")]
    spawns = [(cells[0], 1, "0.9"), (cells[0], 2, "0.1"), (cells[1], 1, "0.9")]
    for number, (cell, code, odds) in enumerate(spawns):
        x = 210 + 156 * number
        parts += [text(x + 68, 24, "a next state"), board(x, 36, after.place(cell, code), [cell])]
        parts.append(text(x + 68, 196, f"{odds}/{len(cells)} × V(this)", ACCENT))
    rule = f"Left is worth {reward} + the sum of these. Each other move is valued in the same way."
    more = text(746, 108, f"… and {2 * len(cells) - len(spawns)} more")
    return picture(842, 246, [*parts, more, text(490, 228, rule, ACCENT)])


if __name__ == "__main__":
    drawn = {"network": network(), "after-state": backup(True), "before-state": backup(False)}
    drawn |= {"choosing-after": choosing_by_after_states(), "choosing-before": choosing_by_states()}
    for name, content in drawn.items():
        Path(sys.argv[1], f"{name}.svg").write_text(content, "utf-8")

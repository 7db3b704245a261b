"""Each theme's sentence is read back, and its fact is worked out again from the tiles alone."""

import re
from collections import defaultdict
from itertools import pairwise, permutations

import pytest

from tui2048 import Board, Direction, Game, load_agent
from tui2048.records.themes import Theme
from tui2048.teaching.reasons.why import reasons, why_not

from helpers import TRAP, played, row

UP, RIGHT, DOWN, LEFT = Direction
CORNERS, EDGES = {0, 3, 12, 15}, {*range(16)} - {5, 6, 9, 10}
SIDES = [(0, 1, 2, 3), (12, 13, 14, 15), (0, 4, 8, 12), (3, 7, 11, 15)]
TOUCHING = [
    (a, b) for a, b in permutations(range(16), 2) if abs(a // 4 - b // 4) + abs(a % 4 - b % 4) == 1
]


def following(board):
    return [board.slide(move)[0] for move in board.legal_moves]


def has(board, tile, cells):
    return any(board.tiles[cell] >= tile for cell in cells)


def touch(board, one, other):
    return any((board.tiles[a], board.tiles[b]) == (one, other) for a, b in TOUCHING)


def loses(after, spawns):
    if not spawns:
        return 0
    return sum(
        chance * min([loses(each, spawns - 1) for each in following(board)] or [1])
        for board, chance in after.spawns()
    )


def shares(text):
    """The chances in a reason's two sentences, in per cent: the worse move's, then the better's."""
    return [
        int(found[1]) if (found := re.search(r"(\d+)%", sentence)) else 100 * is_sure(sentence)
        for sentence in text.split(". ")
    ]


def is_sure(sentence):
    return any(words in sentence for words in ("any new tile", "sure to", "always"))


def moves_in(text):
    found = re.search(r"(two|three|four) moves", text)
    return ["two", "three", "four"].index(found[1]) + 2 if found else 1


def risk(text, numbers, board, good, poor):
    chances = [100 * loses(after, moves_in(text)) for after in (poor, good)]
    assert chances == pytest.approx(shares(text), abs=1)
    assert ("safe" in text or "avoids" in text) == (chances[1] == 0)


def cornered(after, tile, moves):
    if has(after, tile, CORNERS) or not moves:
        return has(after, tile, CORNERS)
    return sum(
        chance * max([cornered(each, tile, moves - 1) for each in following(board)] or [0])
        for board, chance in after.spawns()
    )


def corner(text, numbers, board, good, poor):
    if "in the next" in text:
        (worse, better), tile = shares(text), numbers[0]
        chances = [100 * cornered(after, tile, 2) for after in (poor, good)]
        if moves_in(text) == 2:
            assert chances == pytest.approx([worse, better], abs=1)
        assert better >= max(worse + 9, chances[1] - 1)
        return
    (tile,), cells = numbers, CORNERS if "corner" in text else EDGES
    assert (tile, has(good, tile, cells), has(poor, tile, cells)) == (board.top_tile, True, False)
    assert has(board, tile, cells) == ("keeps" in text)


def forced(text, numbers, board, good, poor):
    def dragged(own):
        return sum(
            100 * chance
            for each, chance in own.spawns()
            if not each.is_over and not any(has(after, tile, CORNERS) for after in following(each))
        )

    tile = int(re.search(r"your (\d+)", text)[1])
    assert has(poor, tile, CORNERS)
    assert [dragged(poor), dragged(good)] == pytest.approx(shares(text), abs=0.51)


def anchor(text, numbers, board, good, poor):
    sides = SIDES[:2] if "row" in text else SIDES[2:] if "column" in text else SIDES
    if "between" in text:
        small, top, large = numbers
        lines = [line for side in sides for line in (side, side[::-1]) if has(poor, top, line[:1])]
        assert any((small, large) in pairwise(poor.tiles[cell] for cell in line) for line in lines)
        return
    assert any(
        has(good, numbers[0], side[::3])
        and all(good.tiles[cell] for cell in side)
        and not all(poor.tiles[cell] for cell in side)
        for side in sides
    )


def trapped(text, numbers, board, good, poor):
    def walled_in(own, least):
        cells = [cell for cell in range(16) if own.tiles[cell] == numbers[0]]
        return any(all(own.tiles[b] >= least for a, b in TOUCHING if a == cell) for cell in cells)

    assert numbers[1] >= 4 * numbers[0]
    if "buries" in text:
        assert any(
            (poor.tiles[a], poor.tiles[b]) == (*numbers,) and a in EDGES for a, b in TOUCHING
        )
        return
    assert walled_in(poor, numbers[1]) and not walled_in(good, 4 * numbers[0])
    assert walled_in(board, 4 * numbers[0]) == ("frees" in text)


def chain(text, numbers, board, good, poor):
    if "another" in text:
        now, then, other = (
            sum([own.tiles[a], own.tiles[b]] == numbers for a, b in TOUCHING)
            for own in (board, good, poor)
        )
        assert 0 < now < then > other
        return
    assert touch(good, *numbers) and not touch(poor, *numbers) and {*numbers} <= {*poor.tiles}
    assert touch(board, *numbers) == ("keeps" in text)


def makes(after, tile, had, moves):
    if after.times_made(tile) > had or not moves:
        return after.times_made(tile) > had
    return sum(
        chance * max([makes(each, tile, had, moves - 1) for each in following(board)] or [0])
        for board, chance in after.spawns()
    )


def merge(text, numbers, board, good, poor):
    if "a run of" in text:
        assert good.tiles.count(0) > board.tiles.count(0)
        pair(text, numbers, board, good, poor)
        return
    half, tile = numbers[0], 2 * numbers[0]
    had = board.times_made(tile)
    assert numbers[1:] in ([], [tile])
    assert ("puts off" in text) == touch(poor, half, half)
    assert poor.times_made(tile) == had
    assert touch(good, half, half) if "keeps" in text else good.times_made(tile) > had
    assert "splits" not in text or (touch(board, half, half) and not touch(poor, half, half))


def pair(text, numbers, board, good, poor):
    tile = numbers[0]
    had = board.times_made(tile)
    if run := re.search(r"goes \w+, (.*)\.", text):
        for name in run[1].split(", "):
            good, reward = good.slide(Direction[name.upper()])
            assert reward
        assert good.times_made(tile) > had
    elif moves_in(text) == 2:
        chances = [100 * makes(after, tile, had, 2) for after in (poor, good)]
        assert chances == pytest.approx(shares(text), abs=1)
    elif moves_in(text) == 3:
        worse, better = shares(text)
        assert better >= max(worse + 9, 100 * makes(good, tile, had, 1) - 1)
    else:
        assert touch(good, tile, tile) and not touch(poor, tile, tile)


def room(text, numbers, board, good, poor):
    def empty(after):
        if "average" not in text:
            return after.tiles.count(0)
        return sum(
            chance * max([each.tiles.count(0) for each in following(own)] or [0])
            for own, chance in after.spawns()
        )

    assert [empty(poor), empty(good)] == pytest.approx(numbers, abs=0.051)
    assert numbers[0] < numbers[1]


@pytest.fixture(scope="module")
def found():
    """By theme, the reasons for every pair of moves on boards from careless and middling play."""
    games = [played(load_agent("greedy"), seed=seed) for seed in range(2)]
    games.append(played(load_agent("expectimax", depth=1), 700))
    cases = defaultdict(list)
    for board in (board for game in games for board in game.boards[::4]):
        for best, rival in permutations(board.legal_moves, 2):
            for each in reasons(board, best, rival, ahead=best == UP):
                assert each.cells
                cases[each.theme].append((each, board, best, rival))
    return cases


def moves_named(sentence):
    words = re.findall(r"(?<!line )\b(up|down|left|right)\b", sentence.lower())
    return list(map(Direction.of, words))


@pytest.mark.parametrize("theme", Theme, ids=lambda theme: theme.value)
def test_what_a_reason_says_is_so(found, theme):
    cases = found[theme]
    assert len(cases) >= 3
    step = 1 + len(cases) // (5 if theme == Theme.RISK else 30)
    for reason, board, best, rival in cases[::step]:
        text = reason.text
        assert (moves_named(reason.fault), moves_named(reason.remedy)[0]) == ([rival], best)
        numbers = [float(n) if "." in n else int(n) for n in re.findall(r"\d+(?:\.\d)?", text)]
        globals()[theme.value](text, numbers, board, board.slide(best)[0], board.slide(rival)[0])


@pytest.mark.parametrize(
    ("board", "best", "rival", "expected"),
    [
        (Board.parse(TRAP), UP, RIGHT, "After right, any new tile ends the game. Up is safe."),
        (
            row(1024, 2, 2),
            LEFT,
            RIGHT,
            "Right moves your 1024 out of its corner. Left keeps it there.",
        ),
        (
            row(0, 1024, 2),
            LEFT,
            RIGHT,
            "Right leaves your 1024 out of the corner. Left takes it there.",
        ),
        (row(0, 2, 4), LEFT, RIGHT, None),
    ],
)
def test_the_weightiest_fact_is_given_or_none(board, best, rival, expected):
    reason = why_not(board, best, rival, ahead=False)
    assert (reason and reason.text) == expected


@pytest.mark.parametrize(
    ("board", "move", "theme"),
    [
        ("8 4 2 2/4 16 8 64/1024 512 32 2/0 4 128 0", DOWN, "chain"),
        ("0 0 4 0/64 128 512 128/16 32 16 4/4 8 4 2", UP, "trapped"),
        ("2 0 0 0/4 8 0 0/4 8 64 0/512 128 64 2", UP, "corner"),
    ],
)
def test_a_beginners_error_gets_its_reason(board, move, theme):
    best = load_agent("coach").analyse(board := Board.parse(board)).best
    assert why_not(board, best, move).theme.value == theme


def test_a_large_merge_beyond_the_search_is_found_by_playing_on():
    board = Board.parse("512 16 32 4/2 128 32 4/64 2 4 2/4 128 2 0")
    reason = why_not(board, RIGHT, UP, plays_on=True)
    assert "a typical player" in reason.fault and "a 256 within ten moves" in reason.fault
    amateur = load_agent("amateur", level=1024)

    def makes_256(seed, move):
        (game := Game(seed=seed, board=board)).move(move)
        while game.move_count <= 10 and not game.is_over:
            game.move(amateur.move_in(game, amateur.analyse(game.board)))
        return game.board.times_made(256) > board.times_made(256)

    good, poor = (sum(makes_256(seed, move) for seed in range(100)) / 10 for move in (RIGHT, UP))
    assert int(re.search(r"about (\d+)", reason.remedy)[1]) == pytest.approx(good, abs=2)
    assert (poor < 2, reason.cells) == (True, (5, 13))

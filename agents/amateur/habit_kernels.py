"""The amateur's move: the features of each direction, its odds, and a draw by those odds."""

import numpy as np

from tui2048.engine.kernels.boards import draw, load_board, slide_all, spawn, store_board
from tui2048.engine.kernels.compiler import Array, Struct, kernel, step
from tui2048.engine.playthrough import OPENING_SPAWNS
from tui2048.engine.rules.variant import USUAL

from ..ntuple.guide import look_at
from ..ntuple.network import Network
from .levels import LEAST_DANGER, SAFE, Habits
from .styles import SNAKE_FALL, STYLES

FEATURES = len(Habits._fields)
INSIGHT = Habits._fields.index("insight")
SNAKES = np.array([style.snake for style in STYLES])
_WAYS = np.array([[style.to_row, style.to_corner, style.from_corner] for style in STYLES])
#: For each cell, how much it counts in each style's snake.
_SNAKE_WEIGHTS = (SNAKE_FALL ** SNAKES.argsort(axis=1)).T.astype(np.float32, order="C")

#: A board as the amateur sees it.
SIGHT = np.dtype(
    [
        ("board", np.uint8, (16,)),
        ("after", np.uint8, (4, 16)),
        ("rewards", np.float32, (4,)),
        ("legal", np.int64),  # a bit for each move
        ("style", np.int64),  # its place in `STYLES`
        ("fits", np.float32, (len(STYLES),)),  # scratch space for `find_style`
        ("features", np.float32, (4, FEATURES)),
        ("odds", np.float64, (4,)),  # 0 for an illegal move
    ],
    align=True,
)
#: The state of a game inside a kernel. `made` counts its merges into the goal tile, and it ends
#: when that reaches `wanted`.
GAME = np.dtype([(name, np.int64) for name in ("seed", "score", "moves", "made", "wanted")])


@kernel
def see_all(
    teacher: Network, weights: Array, scale: float, looks: Array, habits: Array, sights: Array
) -> None:
    """Call `see` for each board in an array of `SIGHT`."""
    for number in range(len(sights)):
        see(teacher, weights, scale, looks[0], habits, sights[number])


@kernel
def play_all(
    teacher: Network,
    weights: Array,
    scale: float,
    looks: Array,
    habits: Array,
    sights: Array,
    games: Array,
    merges: Array,
) -> None:
    """Play a game from the board in each `SIGHT`.

    `merges` is `Variant.merges_into` for the goal tile.
    """
    for number in range(len(games)):
        game, sight = games[number], sights[number]
        while True:
            game.made = 0
            for code in sight.board:
                game.made += merges[code]
            if game.made >= game.wanted or not see(
                teacher, weights, scale, looks[0], habits, sight
            ):
                break
            advance(teacher, game, sight, drawn(sight.odds, draw(~game.seed, game.moves)))


@step
def see(
    teacher: Network, weights: Array, scale: float, look: Struct, habits: Array, sight: Struct
) -> bool:
    """Work out the style, the features and the odds for the board in a `SIGHT`.

    False if no move is legal.
    """
    board = load_board(sight.board, 0)
    sight.legal = slide_all(teacher.variant, board, sight.after, sight.rewards, 0)
    look_at(teacher, weights, scale, board, look)
    sight.style = find_style(sight.board, sight.fits)
    for move in range(4):
        if sight.legal >> move & 1:
            note_features(sight, move, look)
            sight.features[move, INSIGHT] = -np.log(max(SAFE - look.worths[move], LEAST_DANGER))
    weigh(sight, habits, sight.odds)
    return bool(sight.legal)


@step
def find_style(board: Array, fits: Array) -> int:
    """The number in `STYLES` of the style whose snake the tiles follow best.

    `fits` is scratch space.
    """
    for style in range(len(SNAKES)):
        fits[style] = 0
    for cell in range(16):
        tile = np.float32((1 << board[cell]) & ~1)
        for style in range(len(SNAKES)):
            fits[style] += tile * _SNAKE_WEIGHTS[cell, style]
    return int(fits.argmax())


@step
def note_features(sight: Struct, move: int, look: Struct) -> None:
    """Store a legal move's features, except for insight, in the order of `Habits`.

    `look` is scratch space.
    """
    after, features, style = sight.after[move], sight.features[move], sight.style
    top = empty = pairs = 0
    for cell in range(16):
        code = int(after[cell])
        top, empty = max(top, code), empty + (code == 0)
        pairs += code if cell % 4 < 3 and code == after[cell + 1] else 0
        pairs += code if cell < 12 and code == after[cell + 4] else 0
    filled = changed = 0
    for cell in SNAKES[style, :4]:
        filled += after[cell] != 0
        changed += sight.board[cell] if after[cell] != sight.board[cell] else 0
    for way in range(3):
        features[way] = move == _WAYS[style, way]
    features[3] = after[SNAKES[style, 0]] == top
    features[4] = np.log1p(sight.rewards[move]) / 3
    features[5] = pairs / 6
    slide_all(USUAL, load_board(sight.after, move), look.after, look.gains, 0)
    features[6] = np.log1p(look.gains[_WAYS[style, 0]]) / 3
    features[7] = empty / 2
    features[8] = filled == 4
    features[9] = changed / 10


@step
def weigh(sight: Struct, habits: Array, odds: Array) -> None:
    """The odds of each move for a player with some habits: a softmax of the weighted features."""
    highest, total = -np.inf, 0.0
    for move in range(4):
        liking = 0.0
        for feature in range(FEATURES):
            liking += habits[feature] * sight.features[move, feature]
        odds[move] = liking if sight.legal >> move & 1 else -np.inf
        highest = max(highest, odds[move])
    for move in range(4):
        odds[move] = np.exp(odds[move] - highest) if sight.legal >> move & 1 else 0.0
        total += odds[move]
    for move in range(4):
        odds[move] /= total or 1.0


def drawn_move(odds: Array, bits: int) -> int:
    """The move that 64 random bits pick, by the odds. It runs both in Python and in kernels."""
    left, last = (bits & 0xFFFFFFFF) / 2**32, 0
    for move in range(4):
        if odds[move] > 0 and left >= 0:
            left, last = left - odds[move], move
    return last


drawn = step(drawn_move)


@step
def advance(network: Network, game: Struct, sight: Struct, move: int) -> None:
    """Make a move, and spawn as the `Game` of that seed would."""
    bits = draw(game.seed, OPENING_SPAWNS + game.moves)
    store_board(sight.board, 0, spawn(load_board(sight.after, move), bits, network.variant))
    game.score += np.int64(sight.rewards[move])
    game.moves += 1

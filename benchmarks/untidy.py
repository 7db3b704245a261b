"""How often each searching agent reaches 2048 from a beginner's board, at depth 2.

python benchmarks/untidy.py [MODEL]
"""

import math
import sys
from collections.abc import Iterator
from itertools import count, islice

from tui2048 import Agent, Board, Game, load_agent

GAMES = 400
EXAMPLE = Board.parse("2 16 4 0 / 8 128 64 2 / 4 256 32 8 / 0 2 8 4")


def play_until(goal: int, game: Game, agent: Agent) -> Game:
    while game.board.top_tile < goal and (best := agent.analyse(game.board).best) is not None:
        game.move(best)
    return game


def careless_boards() -> Iterator[Board]:
    """Boards from random play that made 128, ten moves before it lost."""
    for seed in count():
        game = play_until(2048, Game(seed=seed), load_agent("random", seed=seed))
        for _ in range(10):
            game.undo()
        if game.board.top_tile >= 128:
            yield game.board


if __name__ == "__main__":
    model = sys.argv[1] if len(sys.argv) > 1 else None
    starts = {"the example": [EXAMPLE] * GAMES, "careless": [*islice(careless_boards(), GAMES)]}
    learned = [load_agent(name, model=model, depth=2) for name in ("coach", "ntuple")]
    for agent in (*learned, load_agent("expectimax", depth=2)):
        for label, boards in starts.items():
            games = (Game(board=board, seed=seed) for seed, board in enumerate(boards))
            share = sum(play_until(2048, game, agent).has_won for game in games) / GAMES
            margin = 1.96 * math.sqrt(share * (1 - share) / GAMES)
            print(f"{agent.name} from {label}: {share:.1%} ± {margin:.1%}", flush=True)

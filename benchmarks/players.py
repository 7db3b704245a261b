"""Players of every skill, for the benchmarks of the coach's teaching."""

import random
from dataclasses import dataclass
from functools import cached_property

from tui2048 import Agent, Game, load_agent


@dataclass
class Player:
    name: str
    depth: int = 1
    #: The share of its moves that are random.
    slips: float = 0.0

    @cached_property
    def agent(self) -> Agent:
        return load_agent(self.name, depth=self.depth, threads=1, seed=1)

    def game(self, seed: int, variant: str = "2048", most: int = 10**9) -> Game:
        return self.play(Game(variant, seed), most)

    def play(self, game: Game, most: int = 10**9) -> Game:
        chance = random.Random(game.seed)
        while game.move_count < most and (seen := self.agent.analyse(game.board)).best is not None:
            game.move(
                chance.choice(list(seen.moves)) if chance.random() < self.slips else seen.best
            )
        return game

    def __str__(self) -> str:
        depth = "" if self.name in ("random", "greedy") else f" at depth {self.depth}"
        return f"{self.name}{depth}" + (f", {self.slips:.1%} at random" if self.slips else "")

"""Gymnasium environments. Importing this registers `tui2048/2048-v0` and `tui2048/2584-v0`.

An observation is an array of tile codes in the board's shape, and an action is a `Direction`. The
reward is the points scored. An illegal action changes nothing and scores 0; `info["action_mask"]`
says which are legal.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui2048.engine.board import Board, Direction
from tui2048.engine.chance import SEED_LIMIT
from tui2048.engine.errors import InputError, excerpt, missing_extra
from tui2048.engine.game import Game
from tui2048.engine.rules import VARIANTS, SizeLike, Variant, get_variant

try:
    import gymnasium
    from gymnasium import spaces, vector
except ImportError:
    raise ImportError(missing_extra("tui2048.gym", "gym")) from None

Array = NDArray[Any]
Info = dict[str, Any]

_METADATA: Info = {"render_modes": ["ansi", "human"], "render_fps": 10}


def _observation_space(variant: Variant) -> spaces.Box:
    return spaces.Box(0, variant.top_code, variant.size, np.uint8)


def _check_render_mode(mode: str | None, modes: list[str]) -> str | None:
    if mode is not None and mode not in modes:
        raise InputError(f"There is no render mode {excerpt(mode)}; choose {' or '.join(modes)}.")
    return mode


def _start(options: Info | None, variant: Variant) -> Board | None:
    """The option `board`, as a `Board` or as text."""
    board = (options or {}).get("board")
    return Board.parse(board, variant) if isinstance(board, str) else board


class Env(gymnasium.Env[Array, int]):
    """One game. After `reset(seed=n)` it is `Game(seed=n)`, which `game` holds."""

    metadata = _METADATA
    game: Game

    def __init__(
        self,
        variant: str = "2048",
        render_mode: str | None = None,
        *,
        size: SizeLike | None = None,
        large_spawn: float | None = None,
        goal: int | None = None,
    ) -> None:
        self.variant = get_variant(variant, size, large_spawn, goal)
        self.render_mode = _check_render_mode(render_mode, self.metadata["render_modes"])
        self.observation_space = _observation_space(self.variant)
        self.action_space: Any = spaces.Discrete(len(Direction))

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Array, Info]:
        super().reset(seed=seed)
        seed = int(self.np_random.integers(SEED_LIMIT)) if seed is None else seed
        self.game = Game(self.variant, seed, _start(options, self.variant))
        return self._observe()

    def step(self, action: int) -> tuple[Array, float, bool, bool, Info]:
        if action not in self.action_space:
            raise InputError(f"An action is 0, 1, 2 or 3, not {excerpt(action)}.")
        before = self.game.score
        self.game.move(Direction(int(action)))
        observation, info = self._observe()
        over = not info["action_mask"].any()
        return observation, float(self.game.score - before), over, False, info

    def action_masks(self) -> Array:
        """The legal actions, under the name that sb3-contrib's MaskablePPO looks for."""
        legal = self.game.board.legal_moves
        return np.array([move in legal for move in Direction])

    def render(self) -> Any:
        text = f"{self.game.board}\nScore {self.game.score}\n"
        if self.render_mode == "human":
            print(text)
        return text if self.render_mode == "ansi" else None

    def _observe(self) -> tuple[Array, Info]:
        if self.render_mode == "human":
            self.render()
        info = {"action_mask": self.action_masks().astype(np.int8), "score": self.game.score}
        return np.array(list(self.game.board.codes), np.uint8).reshape(self.variant.size), info


class VectorEnv(vector.VectorEnv[Array, Array, Array]):
    """Many games on our kernels. A lost game is reset by its next step, whose action is ignored.

    After `reset(seed=n)` game i is `Game(seed=n + i)`, as it is in a `SyncVectorEnv`.
    """

    metadata = _METADATA | {
        "render_modes": ["ansi"],
        "autoreset_mode": vector.AutoresetMode.NEXT_STEP,
    }

    def __init__(
        self,
        num_envs: int = 1,
        variant: str = "2048",
        render_mode: str | None = None,
        *,
        size: SizeLike | None = None,
        large_spawn: float | None = None,
        goal: int | None = None,
    ) -> None:
        from tui2048.engine.kernels.batch import Batch

        self.num_envs, self.variant = num_envs, get_variant(variant, size, large_spawn, goal)
        self.render_mode = _check_render_mode(render_mode, self.metadata["render_modes"])
        self.single_observation_space = _observation_space(self.variant)
        self.single_action_space = spaces.Discrete(len(Direction))
        self.observation_space = vector.utils.batch_space(self.single_observation_space, num_envs)
        self.action_space = vector.utils.batch_space(self.single_action_space, num_envs)
        self._batch = Batch(self.variant, num_envs)

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Array, Info]:
        super().reset(seed=seed)
        lanes = np.arange(self.num_envs)
        seeds = self._fresh_seeds(len(lanes))
        if seed is not None:
            seeds = np.array([(seed + lane) % SEED_LIMIT for lane in range(self.num_envs)])
        boards = None
        if (board := _start(options, self.variant)) is not None:
            from tui2048.engine.kernels.batch import as_array

            boards = as_array([Game(self.variant, 0, board).board])
        self._batch.start(lanes, seeds, boards)
        return self._observe()

    def step(self, actions: Array) -> tuple[Array, Array, Array, Array, Info]:
        moves, batch = np.asarray(actions), self._batch
        if moves.shape != (self.num_envs,) or moves.dtype.kind not in "iu" or (moves >> 2).any():
            raise InputError(f"The actions must be {self.num_envs} whole numbers from 0 to 3.")
        lost = np.flatnonzero(batch.over)
        rewards = batch.step(moves.astype(np.int64))
        if len(lost):
            batch.start(lost, self._fresh_seeds(len(lost)))
        observations, info = self._observe()
        truncated = np.zeros(self.num_envs, np.bool_)
        return observations, rewards.astype(np.float64), batch.over, truncated, info

    def render(self) -> Any:
        games = zip(self._codes(), self._batch.scores, strict=True)
        texts = (
            f"{Board(codes.tobytes(), self.variant)}\nScore {score}\n" for codes, score in games
        )
        return tuple(texts) if self.render_mode == "ansi" else None

    def _codes(self) -> Array:
        size = self.variant.size
        return self._batch.boards[:, : size.cells].reshape(-1, *size)

    def _fresh_seeds(self, count: int) -> Array:
        return self.np_random.integers(SEED_LIMIT, size=count)

    def _observe(self) -> tuple[Array, Info]:
        batch, present = self._batch, np.ones(self.num_envs, np.bool_)
        info = {"action_mask": batch.slides.legal.astype(np.int8), "score": batch.scores.copy()}
        info |= {f"_{name}": present for name in info}
        return self._codes().copy(), info


for _name in VARIANTS:
    gymnasium.register(
        f"tui2048/{_name}-v0",
        entry_point="tui2048.gym:Env",
        vector_entry_point="tui2048.gym:VectorEnv",
        kwargs={"variant": _name},
    )

"""PPO on the Gymnasium environment, with illegal moves masked.

pip install "tui2048[gym]" sb3-contrib
python examples/maskable_ppo.py
"""

import gymnasium
import numpy as np
from sb3_contrib import MaskablePPO
from sb3_contrib.common.maskable.evaluation import evaluate_policy
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.vec_env import VecNormalize

import tui2048.gym

STEPS, GAMES = 300_000, 200


def make() -> gymnasium.Env[np.ndarray, int]:
    return gymnasium.make("tui2048/2048-v0", one_hot=True)


def main() -> None:
    # Points run from 4 into the hundreds, and PPO wants rewards near 1.
    games = VecNormalize(make_vec_env(make, n_envs=32, seed=1), norm_obs=False)
    model = MaskablePPO("MlpPolicy", games, n_steps=64, batch_size=256, n_epochs=4, seed=1)
    model.learn(STEPS)

    scores, _ = evaluate_policy(
        model, make_vec_env(make, n_envs=8, seed=1_000_000), GAMES, return_episode_rewards=True
    )
    print(f"PPO: {np.mean(scores):,.0f} ± {1.96 * np.std(scores) / GAMES**0.5:,.0f}")
    print(f"Random play: {tui2048.evaluate('random', GAMES, seed=1).mean:,.0f}")


if __name__ == "__main__":
    main()

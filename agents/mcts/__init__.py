"""Monte Carlo tree search, guided by a model or by random rollouts."""

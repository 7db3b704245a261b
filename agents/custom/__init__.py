"""A user's own agent, value function or learner."""

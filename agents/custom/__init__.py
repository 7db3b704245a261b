"""A user's own agent or value function."""

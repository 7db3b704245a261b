"""Guides, which value the moves on many boards at once, and the agent that plays by one."""

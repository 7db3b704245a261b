"""Whoever picks a move, and how they learn. Given paths, never the data directory."""

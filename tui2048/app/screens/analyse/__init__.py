"""The analysis board, and solving its position."""

"""Lessons, puzzles, drills and the endgame trainer."""

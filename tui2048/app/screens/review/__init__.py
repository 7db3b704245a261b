"""The screen that reviews a game."""

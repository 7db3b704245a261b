"""The screen on which agents play, alone or in a race."""

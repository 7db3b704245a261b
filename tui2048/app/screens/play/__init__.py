"""The screen on which a person plays, with its coaching and its panels."""

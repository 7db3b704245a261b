"""Playing a series of games, and summing up the results."""

"""Why one move is better than another, in facts that a person can check on the board."""

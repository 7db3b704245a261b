"""One board: a figure for each move, the advice, and the grade of a move."""

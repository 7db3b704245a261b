"""A whole game: grading its moves, and telling where it was won or lost."""

"""Ways to practise: puzzles, drills, lessons, endgames and the analysis board."""

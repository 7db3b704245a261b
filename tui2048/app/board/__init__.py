"""Drawing the board: its geometry, its digits, its motion, and the widget."""

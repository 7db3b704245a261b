"""The game: rules, boards and records. No terminal and no learning."""

"""What `import tui2048` offers beyond the game. The heavy imports wait until they are used."""

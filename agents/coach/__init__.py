"""The strongest player that we have: exact tables where they cover a board, and else a search."""

"""The rules as data: variants, board sizes, and the random numbers behind new tiles."""

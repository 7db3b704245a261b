"""A model of a person: a corner player at four levels, and their chance of making a tile."""

"""Expectimax over any table of values, learned or made by hand."""

"""Expectimax over any network, learned or made by hand."""

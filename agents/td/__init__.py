"""TD learning of an n-tuple network, in each order of updates."""

"""N-tuple networks: their shape, their weights, and the values that they give boards."""

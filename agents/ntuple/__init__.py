"""N-tuple networks and their temporal-difference learner."""

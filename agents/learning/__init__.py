"""What every learner is built on. `training` drives them."""

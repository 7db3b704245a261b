"""Settings, presets, progress and checkpoints: one driver for every learner."""

"""What the person's stored games add up to: their level, best games, pace and trends."""

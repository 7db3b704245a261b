"""Long work whose result goes into the data directory: training runs and solves."""

"""A module for each format of replay. Each lists what it reads as its `FORMATS`."""

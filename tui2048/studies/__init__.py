"""Comparing methods over several seeds, and the report of such a study."""

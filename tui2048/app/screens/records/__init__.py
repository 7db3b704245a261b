"""The screen of the person's records."""

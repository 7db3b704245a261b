"""Model files: what they say of themselves, and how their arrays are stored."""

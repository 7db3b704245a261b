"""Model files: what they say of themselves, and how their tables are stored."""

"""The only code that knows where data lives."""

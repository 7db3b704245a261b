"""Numbers and graphs as text, the same in the app and in the commands."""

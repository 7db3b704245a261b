"""What the app, the commands and the library share: agents and runs by name, and wording."""

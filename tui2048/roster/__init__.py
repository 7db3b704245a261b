"""From the agent that a person asks for to the one that plays, with its stored files."""

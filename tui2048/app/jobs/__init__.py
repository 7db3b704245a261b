"""Work that goes on behind the screens, on other threads."""

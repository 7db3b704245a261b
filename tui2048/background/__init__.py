"""Work that goes on behind a screen, on threads of its own. It knows no terminal."""

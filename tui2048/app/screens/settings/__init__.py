"""The screens that change settings and keys."""

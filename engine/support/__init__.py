"""What is not about 2048: clear errors, checks of arguments, safe files, and text."""

"""A folder for each place in the top bar, and the page and dialogs that they share."""

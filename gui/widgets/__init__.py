"""Small controls, dialogs, colours and the user's preferences."""

"""The dialogs that estimate inputs from records."""

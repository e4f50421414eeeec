"""The document that the user edits, and its file."""

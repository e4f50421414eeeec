"""The document that the user edits, its file, and case files."""

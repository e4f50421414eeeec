"""Reading users' files (bytes, then a table, then series), and turning series into a market."""

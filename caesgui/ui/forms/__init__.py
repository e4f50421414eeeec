"""Forms, built from the table of fields."""

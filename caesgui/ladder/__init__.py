"""A scenario taken apart, and solved with one thing added at a time."""

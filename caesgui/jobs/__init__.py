"""Doing work in other processes, so that it uses every core and can be stopped at once."""

"""A scenario's inputs, and the case files that hold them."""

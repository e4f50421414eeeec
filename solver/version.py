"""The product's version and the model's, each written once."""

__version__ = "1.1.0"

# Raised whenever the same inputs would give another figure, so that stored results and outcomes go out of date.
MODEL_VERSION = 2

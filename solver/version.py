"""The product's version, written once."""

__version__ = "1.0.0"

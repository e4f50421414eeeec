"""The `caes` command."""

"""One small module for each layout of file. A layout says where the times, locations and values are."""

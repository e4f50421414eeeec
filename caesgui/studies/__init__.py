"""Studies. Each adds only its cases and its picture to the one mechanism in `base`."""

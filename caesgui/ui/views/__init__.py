"""What the centre of the window shows."""

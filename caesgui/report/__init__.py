"""What a report says, and the writers of it that need no Qt."""

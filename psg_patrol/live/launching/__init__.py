"""Which nodes make up a patrol, and how they start and end."""

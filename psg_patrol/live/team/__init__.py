"""What the robots of a team know of each other, and how they share the sites."""

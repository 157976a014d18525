"""Taking a robot to a waypoint, and judging whether it was visited."""

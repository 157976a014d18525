"""The battery as the planner knows it, and the stops at docks."""

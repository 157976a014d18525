"""Running a graph of nodes, under ``ros2 launch`` or without it."""

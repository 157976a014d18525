"""What the nodes do, as plain classes that run and are tested without ROS."""

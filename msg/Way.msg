# Where a direct driver's robot is, and its way to the waypoint, so that its team can keep clear.

float64[] x  # among the sites. The first point is the robot. One that stays has no other.
float64[] y
uint32 rank  # the higher one has the right of way, and among equals the first by name

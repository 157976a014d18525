# Lets sim_robot's clock run while the robot stands. It is sent only in simulated time.

builtin_interfaces/Time until  # when the planner has to decide again
uint64 waypoint                # the id of the latest waypoint, which is to be carried out first

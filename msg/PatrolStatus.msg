# What keeps the planner from sending the robot to some or all sites.

bool paused
string[] closed   # taken out of the patrol by the operator
string[] blocked  # missed lately, and waiting to be tried again

# The site that the robot should drive to next. It replaces any earlier waypoint.

uint64 id                       # rises with each waypoint, across restarts too
string site
geometry_msgs/PoseStamped pose  # faces the site's yaw, or else the direction of travel
string strategy                 # the algorithm and settings that chose it
bool fallback                   # gpn_b had no tour from the server, and picked it by Bwalk

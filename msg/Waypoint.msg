# The site that the robot should drive to next. It replaces an earlier waypoint that has not been
# visited; one that has may be driven to its end first.

uint64 id                       # rises with each waypoint, across restarts too
string site                     # empty: stop
geometry_msgs/PoseStamped pose  # faces the site's yaw, or else the direction of travel
string strategy                 # the algorithm and settings that chose it
bool fallback                   # gpn_b had no tour from the server, and picked it by Bwalk

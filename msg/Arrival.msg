# The robot stands at a waypoint's site, and faces its heading. Its task and its dwell follow.

builtin_interfaces/Time stamp
uint64 id                       # the waypoint's
string site
geometry_msgs/PoseStamped pose  # the site's

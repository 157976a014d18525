# What a planner tells the others of its team. Of the moves to come, it shows only the waypoint.

string PATROLLING=patrolling
string CHARGING=charging  # on a dock, on the way to one, or waiting for one
string AWAY=away          # paused, parked, stuck or shutting down

string state
string[] share    # the sites that fall to it, as it sees the team. Empty unless it is patrolling.
string[] extra    # those that it also patrols, since nobody else claims them
string[] unable   # those that it cannot take: closed by its operator, or beyond its battery
string place      # the site or dock that it is sent to, or the dock that it is on
string waits_for  # the site or dock that it stands and waits for, since another robot has it
float32 charge    # from 0 to 1, to a hundredth; NaN without a battery

# What the planner has the robot do, and why. It never tells when the robot will leave a dock.

string STARTING=starting
string PATROLLING=patrolling
string PAUSED=paused
string ALARM=alarm        # on the way to an alarm
string DOCKING=docking    # on the way to a dock
string CHARGING=charging
string PARKED=parked
string OFF_DUTY=off_duty
string WAITING=waiting    # no site can be tried now

string activity
string dock               # where the robot is docked, if it is
string[] alarms           # the sites of those that are not yet answered, the next one first
bool parked               # the operator has parked it; it may still be on its way
bool on_duty
string[] closed_by_hours
string[] closed_lanes     # each as "a - b"
float32 charge            # from 0 to 1, to a hundredth; NaN without a battery
string battery_fault      # in words; empty if there is none

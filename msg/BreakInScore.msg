# One adversary's best break-in on the latest visits. It is sent only if the sites have a break_in.

builtin_interfaces/Time stamp  # the time that the score covers up to
string visibility

float64 capture                # the least chance that a break-in is caught
float64 capture_low            # its 95% interval
float64 capture_high
string weakest                 # the site where it is least

float64 payoff                 # the best break-in's weight times its chance of escape, from 0 to 1
float64 low                    # its 95% interval
float64 high
string site                    # empty if every break-in is caught
float64 duration               # seconds
string[] after                 # the visits that the attacker waits for, oldest first
string toward                  # under tracking, the site that the robot must be bound for; may be empty

string[] sites                 # those with utility
float64[] captures             # the least capture chance at each

bool too_short                 # there are too few visits to trust the figures
string[] overdue               # sites that seem to have dropped out of the patrol
uint64 visits                  # how many were scored

bool is_final                  # the adversary is shutting down

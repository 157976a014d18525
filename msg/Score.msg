# One adversary's best attack on the latest visits.

builtin_interfaces/Time stamp  # the time that the score covers up to
string visibility              # full, local, none or tracking

float64 payoff
float64 low                    # the payoff's 95% interval
float64 high
string site                    # empty if no attack pays
float64 duration               # seconds; infinite for an attack that goes on until caught
string[] after                 # the visits that the attacker waits for, oldest first. Under tracking, the
                               # last entry is the site that the robot must be bound for, or "" for any.

bool too_short                 # there are too few visits to trust the payoff
string[] overdue               # sites that seem to have dropped out of the patrol
float64 penalty
float64 loop_payoff
uint64 visits                  # how many were scored
uint64 lost_visits             # how many never reached the adversary

uint64 played                  # attacks carried out so far
float64 mean_payoff            # what they paid
float64 mean_predicted         # what they were expected to pay

bool is_final                  # the adversary is shutting down

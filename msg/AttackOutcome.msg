# An attack that an adversary carried out.

builtin_interfaces/Time start
string visibility
string site
float64 lasted          # seconds
bool caught
float64 payoff
float64 predicted       # the adversary's score when the attack started

uint64 played           # this adversary's attacks so far, this one included
float64 mean_payoff
float64 mean_predicted

# How the drive to a waypoint ended. Only a Visit counts as a visit.

uint8 REACHED=1
uint8 FAILED=2

builtin_interfaces/Time stamp
uint64 id      # the waypoint's
string site
uint8 status
string reason  # why it failed

# The robot arrived at a site.

builtin_interfaces/Time stamp
string site
uint64 run       # identifies the publisher, and changes when it restarts
uint64 sequence  # counts from 1 in each run; 0 if the publisher does not count

# How far a listener has read the visits. The simulated robot waits for the slowest one.

string listener  # the node's full name
uint64 run
uint64 sequence

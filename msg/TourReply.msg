# The answer to a TourRequest.

uint64 id
uint32[] sites  # the tours, one after another; each has every site once, and site 0 first
string error    # why there are no tours; empty on success

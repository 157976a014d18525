# Asks gpn_server for closed tours that start at site 0.

uint64 id        # comes back in the reply
float32[] costs  # travel times in any unit, from each site to each site, row by row
float64 alpha    # from 1 to 10; higher is more random
uint32 count     # how many tours

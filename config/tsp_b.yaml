# A backbone in which each stop is kept with probability alpha.
/**:
  ros__parameters:
    sites: ""    # relative to this file; empty for the example
    penalty: ""  # such as 100 or 0.5x; empty for what the sites file says

/**/planner:
  ros__parameters:
    algorithm: tsp_b
    alpha: auto           # above 0, at most 1; lower is more random
    backbone: auto        # tour, bgt or bgt_inorder
    weighted_skip: false  # true: heavy sites are skipped less

# A backbone in which each stop is kept with probability alpha.
/**:
  ros__parameters:
    sites: ""    # relative to this file; empty for the example
    penalty: ""  # such as 100, 0.5x or 0..2x; empty for the sites file's, or else 0..1x

/**/planner:
  ros__parameters:
    algorithm: tsp_b
    alpha: auto           # above 0, at most 1; lower is more random
    backbone: auto        # tour, bgt or bgt_inorder
    weighted_skip: false  # true: heavy sites are skipped less

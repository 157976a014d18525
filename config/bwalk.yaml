# Each round walks a fresh random spanning tree.
/**:
  ros__parameters:
    sites: ""    # relative to this file; empty for the example
    penalty: ""  # such as 100 or 0.5x; empty for what the sites file says

/**/planner:
  ros__parameters:
    algorithm: bwalk
    alpha: auto     # 1 or more; lower is more random
    backbone: auto  # tour, bgt or bgt_inorder

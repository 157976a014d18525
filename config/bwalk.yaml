# Each round walks a fresh random spanning tree.
/**:
  ros__parameters:
    sites: ""    # relative to this file; empty for the example
    penalty: ""  # such as 100, 0.5x or 0..2x; empty for the sites file's, or else 0..1x

/**/planner:
  ros__parameters:
    algorithm: bwalk
    alpha: auto     # 1 or more; lower is more random
    backbone: auto  # tour, bgt or bgt_inorder

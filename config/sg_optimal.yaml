# The best fixed schedule. It takes at most 8 sites, so it has a smaller example.
/**:
  ros__parameters:
    sites: sites/small.yaml  # relative to this file
    penalty: ""  # such as 100, 0.5x or 0..2x; empty for the sites file's, or else 0..1x

/**/planner:
  ros__parameters:
    algorithm: sg_optimal

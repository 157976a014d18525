# The best fixed schedule. It takes at most 8 sites, so it has a smaller example.
/**:
  ros__parameters:
    sites: sites/small.yaml  # relative to this file
    penalty: ""  # such as 100 or 0.5x; empty for what the sites file says

/**/planner:
  ros__parameters:
    algorithm: sg_optimal

# The shortest fixed loop: what a waypoint follower does.
/**:
  ros__parameters:
    sites: ""    # relative to this file; empty for the example
    penalty: ""  # such as 100, 0.5x or 0..2x; empty for the sites file's, or else 0..1x

/**/planner:
  ros__parameters:
    algorithm: tour

# Bamboo garden trimming: a fixed schedule that visits heavier sites more often.
/**:
  ros__parameters:
    sites: ""    # relative to this file; empty for the example
    penalty: ""  # such as 100 or 0.5x; empty for what the sites file says

/**/planner:
  ros__parameters:
    algorithm: bgt

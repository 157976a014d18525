# A random walk that favours the moves which leave the least to steal.
/**:
  ros__parameters:
    sites: ""    # relative to this file; empty for the example
    penalty: ""  # such as 100 or 0.5x; empty for what the sites file says

/**/planner:
  ros__parameters:
    algorithm: sg
    alpha: auto  # 0 or more; lower is more random

# The Markov chain that reaches a random site soonest, with visits in proportion to utility.
/**:
  ros__parameters:
    sites: ""    # relative to this file; empty for the example
    penalty: ""  # such as 100 or 0.5x; empty for what the sites file says

/**/planner:
  ros__parameters:
    algorithm: min_kemeny
    no_stay: false  # true: the robot may not stay at a site

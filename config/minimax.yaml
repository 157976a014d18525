# A Markov chain with memory, optimised against the attacker.
/**:
  ros__parameters:
    sites: ""    # relative to this file; empty for the example
    penalty: ""  # such as 100, 0.5x or 0..2x; empty for the sites file's, or else 0..1x

/**/planner:
  ros__parameters:
    algorithm: minimax
    visibility: full   # what the attacker sees: full, local or none
    budget: auto       # seconds to optimise for
    strategy_file: ""  # from `psg-patrol optimize`; empty to optimise at the start

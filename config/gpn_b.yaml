# Tours sampled from the graph pointer network, served by gpn_server. Needs torch.
/**:
  ros__parameters:
    sites: ""    # relative to this file; empty for the example
    penalty: ""  # such as 100, 0.5x or 0..2x; empty for the sites file's, or else 0..1x

/**/planner:
  ros__parameters:
    algorithm: gpn_b
    alpha: auto     # 1 to 10; higher is more random
    backbone: auto  # tour, bgt or bgt_inorder

/**/gpn_server:
  ros__parameters:
    device: auto  # CUDA if there is a GPU, else the CPU
    weights: ""   # from psg-patrol train, relative to this file; empty for the shipped ones

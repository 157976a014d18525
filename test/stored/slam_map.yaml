# A hall and a corridor round a block. Two unknown cells lie in the corridor, at x = 5.
image: slam_map.png
resolution: 0.1
origin: [0, 0, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196

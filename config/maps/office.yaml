# A made-up office floor, 24 m by 14 m.
image: office.png
resolution: 0.05
origin: [-12.0, -7.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196

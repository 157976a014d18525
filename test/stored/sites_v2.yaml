frame: map
speed: 0.5
turn_time: 0.5
slot: 1.0
dwell: 0.0
radius: 0.25
visit_radius: 1.0
sites:
- {name: gate, x: 0.0, y: 0.0, utility: 1.0}
- {name: vault, x: 3.0, y: 4.0, yaw: 1.57, utility: 1.0}

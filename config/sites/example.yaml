# A made-up freight yard, 120 m by 80 m, with open ground between its sites.
frame: map
speed: 1.0    # m/s
slot: 1.0     # s
dwell: 0.0    # s at each site
sites:
  - {name: main_gate, x: 0.0, y: 38.0, yaw: 3.14, utility: 0.6}
  - {name: office, x: 14.0, y: 66.0, utility: 0.8}
  - {name: server_room, x: 33.0, y: 78.0, utility: [0.4, 0.003]}  # grows as a break-in goes on
  - {name: tool_store, x: 61.0, y: 71.0, utility: 0.7}
  - {name: north_fence, x: 94.0, y: 80.0, yaw: 1.57, utility: 0.3}
  - {name: fuel_tank, x: 118.0, y: 57.0, utility: 0.9}
  - {name: rear_gate, x: 120.0, y: 21.0, yaw: 0.0, utility: 0.5}
  - {name: containers, x: 91.0, y: 4.0, utility: 1.0}
  - {name: loading_dock, x: 66.0, y: 31.0, utility: 0.8}
  - {name: cable_drums, x: 47.0, y: 0.0, utility: 0.7}
  - {name: van_park, x: 17.0, y: 9.0, utility: 0.4}

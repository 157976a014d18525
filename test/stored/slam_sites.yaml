map: slam_map.yaml
speed: 0.5
sites:
  - {name: west, x: 0.7, y: 0.7}
  - {name: middle, x: 3.0, y: 0.7, utility: 0.3}
  - {name: east, x: 7.3, y: 0.7}
  - {name: hall, x: 4.0, y: 5.2, utility: 0.3}

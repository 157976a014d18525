# Sites on the made-up office floor. Travel follows the map.
map: ../maps/office.yaml
speed: 0.5    # m/s
radius: 0.25  # m
sites:
  - {name: entrance, x: -10.5, y: -5.8, utility: 0.6}
  - {name: reception, x: -8.0, y: 0.0, utility: 0.2}
  - {name: records, x: -10.0, y: 5.0, utility: 0.8}
  - {name: meeting, x: -3.0, y: 5.8, utility: 0.3}
  - {name: servers, x: 3.5, y: 4.0, utility: 1.0}
  - {name: office, x: 8.0, y: 5.5, utility: 0.5}
  - {name: safe, x: 10.5, y: -5.5, utility: 1.0}
  - {name: stock, x: 0.2, y: -4.0, utility: 0.7}
  - {name: dock, x: 5.2, y: -6.0, utility: 0.6}

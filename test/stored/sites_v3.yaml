dwell: 2
datum: [47.3, 8.5, 1.5707963]
sites:
  - {name: gate, latitude: 47.3, longitude: 8.5, dwell: 20}
  - {name: mast, latitude: 47.3002, longitude: 8.5, yaw: 1.5707963, dwell: 0}
  - {name: shed, x: 12, y: -5, yaw: 1}

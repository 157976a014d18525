# Files in this folder are as a release wrote or read them. Never change them.
speed: 0.5
dwell: 2
penalty: 0.25x
max_idle: 900
sites:
  - {name: gate, x: 0, y: 0}
  - {name: vault, x: 8, y: 3.5, yaw: 1.57, utility: [0.2, 0.01], max_idle: 600}
  - {name: Tür, x: 2, y: 9, utility: 0.4}
  - {name: hall, x: 4, y: 4, utility: 0}
edges:
  - {from: gate, to: hall}
  - {from: hall, to: vault, time: 21}
  - {from: hall, to: Tür, length: 6}
  - {from: vault, to: gate, one_way: true}

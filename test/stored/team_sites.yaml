speed: 0.5
dwell: 2
sites:
  - {name: gate, x: 0, y: 0}
  - {name: Tür, x: 2, y: 5, utility: 0.4}
  - {name: shed, x: 5, y: 1, utility: 0.2}
  - {name: vault, x: 40, y: 3.5, utility: [0.2, 0.01]}
  - {name: yard, x: 44, y: 9, utility: 0.3}
  - {name: hall, x: 20, y: 4, utility: 0}

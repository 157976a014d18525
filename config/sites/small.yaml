# A made-up gallery: five rooms and the corridors between them.
speed: 0.5
sites:
  - {name: lobby, x: 0.0, y: 0.0, utility: 0.5}
  - {name: main_hall, x: 8.0, y: 1.0, utility: 1.0}
  - {name: strongroom, x: 12.0, y: 6.0, utility: 3.0}
  - {name: workshop, x: 17.0, y: 0.0, utility: 0.8}
  - {name: shop, x: 3.0, y: 7.0, utility: 0.6}
edges:
  - {from: lobby, to: main_hall}
  - {from: lobby, to: shop}
  - {from: shop, to: strongroom, time: 24.0}
  - {from: main_hall, to: strongroom}
  - {from: main_hall, to: workshop}
  - {from: workshop, to: strongroom, one_way: true}

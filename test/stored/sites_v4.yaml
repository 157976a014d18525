speed: 0.5
break_in: 120
timezone: Europe/Berlin
hours:
  - {from: 22:00, to: 06:00, days: mon-fri}
  - {days: [sat, sun]}
sites:
  - {name: gate, x: 0, y: 0, task: camera/save_image}
  - name: vault
    x: 8
    y: 6
    utility: 2
    break_in: 300
    task: {name: /spin, type: nav2_msgs/action/Spin, goal: {target_yaw: 3.14}, timeout: 20}
    hours:
      - {from: 23:30, to: 01:00, utility: [5, 0.1]}
      - {from: 05:00, to: 06:00, days: [mon], closed: true}
  - {name: yard, x: 8, y: 0}
docks:
  - {name: charger, x: 4, y: 0, yaw: 1.5, dock_id: home, dock_type: simple_charging_dock}
battery: {runs: 7200, charges: 3600, docking: 30, reserve: 0.2}

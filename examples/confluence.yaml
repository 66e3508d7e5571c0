# A lake below a confluence that must be full for two instants.
version: 2
name: Two rivers that join
steps: 4
grid: 1
dams:
  - name: left
    storage: { min: 0, max: 4, initial: 2 }
    release: { max: 2 }
    production: 3
    wearCost: 1
    downstream: junction
    finalValue: { use: shortfall, target: 2, weight: 9 }
  - name: right
    storage: { min: 0, max: 3, initial: 1 }
    release: { max: 2 }
    production: 2
    wearCost: 1
    downstream: junction
    finalValue: { use: shortfall, target: 1, weight: 9 }
  - name: junction
    storage: { min: 0, max: 4, initial: 2 }
    release: { max: 3 }
    production: 2
    wearCost: 1
    arrivalCost: 0.5
    finalValue: { use: shortfall, target: 2, weight: 9 }
inflows:
  values:
    left:
      - [0, 0, 3]
      - [0, 0, 2]
      - [0, 0, 2]
      - [0, 1, 2]
    right:
      - [0, 1, 1]
      - [0, 0, 2]
      - [0, 0, 2]
      - [0, 1, 3]
    junction:
      - [0, 0, 3]
      - [0, 1, 2]
      - [0, 0, 3]
      - [0, 0, 2]
prices:
  values: [3, 3, 3, 20]
constraints:
  - use: tourist
    dam: junction
    min: 4
    at: [2, 3]
    probability: 0.8

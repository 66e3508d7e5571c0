# Synthetic: the lake and the prices are made up, and the daily flows come from scripts/synthetic-record.mjs.
version: 2
name: Lake on a synthetic river
calendar: { start: 2027-01-01, step: month }
steps: 12
dams:
  - name: lake
    storage: { min: 10, max: 70, initial: 40 }
    release:
      min: 0.5 m3/s
      max: 11 m3/s
      outages:
        - { from: 2027-10-04, to: 2027-10-17 }
    shortageCost: 20000
    production:
      use: head
      levels: [[10, 412], [30, 424], [70, 436]]
      tailwater: 350
      efficiency: 0.88
    evaporation:
      use: surface
      depth: [10, 15, 35, 60, 90, 115, 130, 110, 70, 35, 15, 10]
      area: [[10, 1.2], [30, 2.3], [70, 4.3]]
    finalValue: { use: repeating }
constraints:
  - { use: tourist, min: 62, during: { from: 2027-07-01, to: 2027-09-01 }, probability: 0.9 }
inflows:
  records:
    lake: { file: daily-record.csv }
prices:
  values: [92, 88, 71, 55, 44, 52, 63, 66, 70, 76, 87, 95]

# A canal and the old river bed part below the head lake and meet again. A town draws on the middle lake.
version: 2
name: A river that splits
steps: 4
dams:
  - name: head
    storage: { min: 2, max: 30, initial: 18 }
    release: { max: 7 }
    gates: 100
    production: 5
    downstream: middle
    overflow: mouth
    finalValue: { use: linear, value: 330 }
  - name: middle
    storage: { max: 6, initial: 3 }
    release: { max: 6 }
    gates: 100
    production: 3
    downstream: mouth
    finalValue: { use: linear, value: 150 }
  - name: mouth
    storage: { min: 1, max: 1, initial: 1 }
    release: { max: 15 }
    production: 2
links:
  - { name: river-bed, from: head, to: mouth, min: 1.2, shortageCost: 900 }
  - { name: old-station, from: head, to: mouth, max: 2.5, production: 4 }
  - { name: town, from: middle, min: 1.5, max: 1.5, shortageCost: 2000 }
inflows:
  values:
    head: [[1.1, 6.3, 19], [0.4, 5, 22.5], [0, 2.2, 7], [0.3, 1, 4]]
    middle: [[0.2, 0.9, 3], [0, 1, 4], [0, 0.3, 1], [0, 0.1, 0.6]]
    mouth: [[0.5, 1, 2], [0.3, 1, 3], [0.1, 0.4, 1], [0, 0.2, 1]]
prices:
  values: [31, 22, 58, 47]

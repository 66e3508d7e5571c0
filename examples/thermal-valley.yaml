# Two dams and three thermal plants meet a demand. The gain is the final value less the cost.
version: 2
name: Hydro-thermal valley
steps: 4
dams:
  - name: upper
    storage: { max: 40, initial: 22 }
    release: { max: 14 }
    gates: 100
    production: 3
    downstream: lower
    finalValue: { use: linear, value: 110 }
  - name: lower
    storage: { max: 12, initial: 5 }
    release: { max: 18 }
    gates: 100
    production: 2
    finalValue: { use: linear, value: 45 }
inflows:
  values:
    upper: [[1, 7.5, 20], [0.5, 5, 16], [0, 3, 8], [0, 2, 6]]
    lower: [[0, 2, 5], [0, 1, 4.5], [0, 1, 2], [0, 0.5, 1]]
market:
  use: thermal
  demand: [70, 85, 110, 95]
  plants: [{ max: 30, cost: 18 }, { max: 25, cost: 44 }, { max: 15, cost: 120 }]
  deficitCost: 900

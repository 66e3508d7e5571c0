# The pump and the turbines share each block's hours. One price is negative.
version: 2
name: Pumped storage
steps: 3
dams:
  - name: upper
    storage: { max: 10, initial: 4 }
    release: { max: 8 }
    production: 9
    downstream: lower
    finalValue: { use: linear, value: 300 }
  - name: lower
    storage: { max: 14, initial: 6 }
    release: { max: 4 }
    gates: 100
    production: 2
    finalValue: { use: linear, value: 40 }
links:
  - { name: pump, from: lower, to: upper, max: 6, production: -12 }
inflows:
  values:
    upper: [[0, 1.5], [0, 0.7], [0.2, 1]]
    lower: [[1, 4.2], [0.4, 3], [1, 5]]
prices:
  values: [[-10, 30], [20, 55], [35, 70]]
  blocks: [{ share: 0.25, factor: 1.7 }, { share: 0.35, factor: 1.1 }, { share: 0.4, factor: 0.475 }]

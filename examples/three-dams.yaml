# Three dams in a chain.
# Figures: J.-C. Alais, PhD thesis, 2013, section 6.3.1, with the first row of prices of appendix C.
version: 2
name: Three dams
steps: 11
grid: 2
dams:
  - name: dam1
    storage: { min: 0, max: 80, initial: 40 }
    release: { max: 40 }
    production: 66
    wearCost: 1
    downstream: dam2
    finalValue: { use: shortfall, target: 40, weight: 500 }
  - name: dam2
    storage: { min: 0, max: 80, initial: 40 }
    release: { max: 40 }
    production: 66
    wearCost: 1
    arrivalCost: 7
    downstream: dam3
    finalValue: { use: shortfall, target: 40, weight: 500 }
  - name: dam3
    storage: { min: 0, max: 80, initial: 40 }
    release: { max: 40 }
    production: 66
    wearCost: 1
    arrivalCost: 7
    finalValue: { use: shortfall, target: 40, weight: 500 }
inflows:
  values:
    dam1:
      - [0, 2, 4, 4, 6, 6, 8, 12, 22, 28]
      - [0, 2, 4, 6, 8, 10, 12, 14, 18, 22]
      - [0, 4, 4, 6, 8, 8, 10, 12, 14, 20]
      - [0, 2, 4, 6, 8, 10, 10, 14, 18, 24]
      - [0, 2, 2, 2, 4, 6, 10, 12, 14, 16]
      - [0, 0, 2, 2, 4, 4, 6, 8, 8, 14]
      - [0, 0, 0, 0, 0, 2, 2, 4, 4, 6]
      - [0, 0, 0, 0, 0, 0, 0, 0, 2, 2]
      - [0, 0, 0, 0, 0, 0, 0, 0, 2, 2]
      - [0, 0, 0, 0, 0, 0, 2, 4, 6, 10]
      - [0, 0, 0, 0, 2, 2, 4, 8, 10, 14]
    dam2:
      - [2, 2, 4, 6, 6, 8, 8, 14, 24, 30]
      - [2, 2, 6, 8, 8, 10, 12, 14, 18, 24]
      - [2, 4, 4, 6, 8, 8, 10, 12, 14, 22]
      - [0, 4, 4, 6, 8, 10, 10, 14, 20, 24]
      - [0, 2, 2, 4, 4, 6, 10, 14, 14, 18]
      - [0, 0, 2, 4, 4, 4, 6, 8, 8, 16]
      - [0, 0, 0, 0, 2, 2, 2, 4, 4, 8]
      - [0, 0, 0, 0, 0, 0, 0, 0, 2, 2]
      - [0, 0, 0, 0, 0, 0, 0, 0, 2, 6]
      - [0, 0, 0, 0, 0, 2, 2, 4, 6, 12]
      - [0, 0, 0, 2, 2, 2, 4, 8, 12, 18]
    dam3:
      - [2, 2, 4, 6, 6, 8, 10, 20, 26, 32]
      - [2, 2, 6, 8, 10, 12, 14, 16, 18, 26]
      - [2, 4, 6, 8, 8, 8, 10, 12, 14, 22]
      - [0, 4, 4, 6, 10, 10, 12, 16, 24, 26]
      - [2, 2, 2, 4, 4, 8, 12, 14, 16, 18]
      - [0, 0, 2, 4, 4, 4, 6, 8, 10, 20]
      - [0, 0, 0, 0, 2, 2, 2, 4, 4, 10]
      - [0, 0, 0, 0, 0, 0, 0, 0, 2, 4]
      - [0, 0, 0, 0, 0, 0, 0, 2, 2, 6]
      - [0, 0, 0, 0, 0, 2, 2, 4, 8, 14]
      - [0, 0, 0, 2, 2, 4, 8, 8, 12, 26]
prices:
  values: [48, 47, 87, 39, 39, 37, 29, 16, 33, 38, 48]

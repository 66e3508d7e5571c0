# Figures: Miranda and Fackler (2002), section 7.6.5. The optimum is 338.41645 from an empty lake, and 651.27787 from a
# full one. Each step is a year.
version: 2
name: Irrigation and recreation
steps: 1
grid: 1
decide: before-inflow
discount: 0.9
horizon: endless
dams:
  - name: lake
    storage: { max: 30, initial: 0 }
    release: { max: 30 }
    production: 0
    gains:
      - { use: power, of: release, weight: 14, exponent: 0.8 }
      # The rain comes last, so this is the storage that the release leaves.
      - { use: power, of: storage, weight: 10, exponent: 0.4 }
inflows:
  values:
    lake: [[0, 1, 2, 3, 4]]
  weights: [[0.1, 0.2, 0.4, 0.2, 0.1]]
prices:
  values: 0

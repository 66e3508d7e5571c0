# Figures: the first tutorial of SDDP.jl. Serving its demand with no water costs 45,000 and its optimum is 8,333.33,
# so the water is worth the difference.
version: 2
name: Hydro-thermal
steps: 3
grid: 50
dams:
  - name: lake
    storage: { min: 0, max: 200, initial: 200 }
    release: { max: 150 }
    production: 1
inflows:
  values:
    lake:
      - [0, 50, 100]
      - [0, 50, 100]
      - [0, 50, 100]
prices:
  values: [50, 100, 150]

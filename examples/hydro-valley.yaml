# Figures: the hydro_valley example of SDDP.jl, whose published optimum is 838.33.
version: 2
name: Two-dam valley
steps: 3
grid: 10
dams:
  - name: upper
    storage: { min: 0, max: 200, initial: 200 }
    release: { max: 70 }
    production:
      use: curve
      points:
        - [0, 0]
        - [50, 55]
        - [60, 65]
        - [70, 70]
    downstream: lower
  - name: lower
    storage: { min: 0, max: 200, initial: 200 }
    release: { max: 70 }
    production:
      use: curve
      points:
        - [0, 0]
        - [50, 55]
        - [60, 65]
        - [70, 70]
inflows:
  values:
    upper:
      - [0]
      - [0, 20, 50]
      - [0, 20, 50]
    lower:
      - [0]
      - [0, 0, 20]
      - [0, 0, 20]
prices:
  values: [1, 2, 3]

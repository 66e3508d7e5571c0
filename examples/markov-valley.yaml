# Figures: the hydro_valley example of SDDP.jl with Markov prices, whose published optimum is 855.
# With --set 'risk={use: cvar, weight: 0.5, worst: 0.66}' it is 828.157.
version: 2
name: Two-dam valley with Markov prices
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
regimes:
  names: [A, B]
  initial: A
  transitions: # one matrix a step; row i holds the chances after regime i
    - [[1, 0], [1, 0]]
    - [[0.6, 0.4], [0.6, 0.4]]
    - [[0.6, 0.4], [0.3, 0.7]]
prices:
  regimes:
    A: { values: [1, 2, 3] }
    B: { values: [1, 1, 4] }

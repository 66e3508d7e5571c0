/* A chain of dams whose gain is linear in their releases, and one step of it as a programme on Clp. */
#pragma once
#include <algorithm>
#include <cmath>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>
#include <Eigen/Dense>
#include <coin/ClpSimplex.hpp>

using Eigen::ArrayXd, Eigen::ArrayXXd;

/** Each dam flows into the next, and may be emptied. */
struct Valley {
  int dams, steps, outcomes;
  ArrayXd capacity, initial, turbines, production, prices;
  /** For each step, a column for each of its equally likely outcomes. */
  std::vector<ArrayXXd> inflows;
  /** Money is counted in this unit, which keeps the programmes' coefficients near 1 without Clp's scaling. */
  double unit;

  explicit Valley(const std::string &path) {
    std::ifstream file(path);
    file.exceptions(std::ios::failbit);
    const auto read = [&](int rows, int columns = 1) {
      ArrayXXd numbers(rows, columns);
      for (double &number : numbers.reshaped()) file >> number;
      return numbers;
    };
    file >> dams >> steps >> outcomes;
    for (ArrayXd *each : {&capacity, &initial, &turbines, &production}) *each = read(dams);
    prices = read(steps);
    for (int step = 0; step < steps; step++) inflows.push_back(read(dams, outcomes));
    unit = production.mean() * prices.mean();
    prices /= unit;
  }

  /** Moves `storage` through a step and returns its gain. Unlike the programme, a dam here spills only when it is full. */
  double advance(int step, ArrayXd &storage, const ArrayXd &inflow, const ArrayXd &wanted) const {
    double arrivals = 0, energy = 0;
    for (int dam = 0; dam < dams; dam++) {
      const double water = storage(dam) + inflow(dam) + arrivals, release = std::min(wanted(dam), water);
      storage(dam) = std::min(water - release, capacity(dam));
      arrivals = water - storage(dam);
      energy += production(dam) * release;
    }
    return prices(step) * energy;
  }
};

/** Kept between solves, so that the dual simplex starts from its last basis. */
class Programme {
  /** Keep the work areas, reuse the factors, and set up again only what has changed. */
  static constexpr int WARM = 1 | 2 | 4;
  /** Clp's short cuts for solving one programme many times, as in branch and bound. */
  static constexpr int SHORT_CUTS = 64 | 128 | 1024 | 4096 | 32768 | 262144;
  /** The columns come in these groups, one column a dam. The last column is the worth of what is stored. */
  enum Group { STORED, RELEASED, SPILT, LATER };

  const int dams;
  ClpSimplex clp;

  void addCut(const ArrayXd &cut) {
    std::vector<int> columns{LATER * dams};
    std::vector<double> entries{1};
    for (int dam = 0; dam < dams; dam++)
      if (std::abs(cut(dam + 1)) > 1e-11) {
        columns.push_back(STORED * dams + dam);
        entries.push_back(-cut(dam + 1));
      }
    clp.addRow(columns.size(), columns.data(), entries.data(), -COIN_DBL_MAX, cut(0));
  }

public:
  Programme(const Valley &valley, int step) : dams(valley.dams) {
    clp.setLogLevel(0);
    clp.scaling(0);
    clp.setSpecialOptions(SHORT_CUTS);
    clp.resize(dams, 0);
    for (const Group group : {STORED, RELEASED, SPILT})
      for (int dam = 0; dam < dams; dam++) {
        const int balances[] = {dam, dam + 1}, count = group != STORED && dam + 1 < dams ? 2 : 1;
        const double signs[] = {1, -1}, limits[] = {valley.capacity(dam), valley.turbines(dam), COIN_DBL_MAX};
        const double gain = group == RELEASED ? valley.prices(step) * valley.production(dam) : 0;
        clp.addColumn(count, balances, signs, 0, limits[group], -gain);
      }
    const double most = (valley.production * valley.turbines).sum() * valley.prices.max(0.).sum();
    clp.addColumn(0, nullptr, nullptr, 0, most, -1);
  }

  /** A cut is a column of `cuts`: its constant, and then its slopes. Those that are new since the last solve come last. */
  void solve(const ArrayXd &water, const ArrayXXd &cuts) {
    for (int cut = clp.numberRows() - dams; cut < cuts.cols(); cut++) addCut(cuts.col(cut));
    for (int dam = 0; dam < dams; dam++) clp.setRowBounds(dam, water(dam), water(dam));
    clp.dual(0, WARM);
    if (!clp.isProvenOptimal()) throw std::runtime_error("Clp failed on a programme.");
  }

  double value() const { return -clp.objectiveValue(); }
  ArrayXd releases() const { return ArrayXd::Map(clp.getColSolution() + RELEASED * dams, dams); }
  ArrayXd waterValues() const { return -ArrayXd::Map(clp.getRowPrice(), dams); }
};

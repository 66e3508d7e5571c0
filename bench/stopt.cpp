/* The one-, two- and three-dam problems on StOpt: an optimizer for one grid point, which TransitionStepTreeDP runs over
 * a RegularSpaceGrid on its OpenMP threads. Volumes are counted in grid steps. baseline.mjs writes studies.h.
 *
 *   stopt DAMS interpolator    asks the grid for an interpolator at each candidate, as StOpt's examples do
 *   stopt DAMS table           reads StOpt's table of values directly, since every candidate ends on a grid point
 *
 * Steps are independent, so the tree has one node a date and the optimizer averages over the step's outcomes. A node
 * for each outcome would have StOpt store and interpolate that many equal values.
 */
#include <array>
#include <chrono>
#include <cstdio>
#include <limits>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>
#include <StOpt/core/grids/RegularSpaceGrid.h>
#include <StOpt/dp/FinalStepDP.h>
#include <StOpt/dp/OptimizerDPTreeBase.h>
#include <StOpt/dp/TransitionStepTreeDP.h>
#include "studies.h"

using Eigen::ArrayXd, Eigen::ArrayXi, Eigen::ArrayXXd;
using Grid = std::shared_ptr<StOpt::SpaceGrid>;
using Region = std::vector<std::array<double, 2>>;

template <int Dams, bool Interpolates> class Valley : public StOpt::OptimizerDPTreeBase {
  static constexpr int Prices = Dams == 1 ? PRICES : 1;
  using ByPrice = Eigen::Array<double, Prices, 1>;

  /** The search among joint releases from one grid point, under one outcome of the inflows. */
  struct Search {
    const StOpt::ContinuationValueTree &later;
    ArrayXd next = ArrayXd(Dams);
    std::array<int, Dams> water{};
  };

  int step = 0;
  std::array<ByPrice, TURBINES + 1> earnings;

  /** `point` is the number, in the grid, of the storages chosen so far. `stride` is this dam's share of it. */
  template <int Dam>
  ByPrice bestFrom(Search &search, int arrivals, int point, int stride, const ByPrice &above, ByPrice best) const {
    const int water = search.water[Dam] + arrivals;
    const ByPrice paid = above - ARRIVAL * arrivals * arrivals;
    const double *table = search.later.getValues().data();
    for (int release = 0, most = std::min(water, TURBINES); release <= most; release++) {
      const int kept = std::min(water - release, CAPACITY), reached = point + stride * kept;
      const ByPrice gain = paid + earnings[release];
      if constexpr (Interpolates) search.next(Dam) = kept;
      if constexpr (Dam + 1 < Dams)
        best = bestFrom<Dam + 1>(search, water - kept, reached, stride * (CAPACITY + 1), gain, best);
      else if constexpr (Interpolates) best = best.max(gain + search.later.getValueAtNodes(search.next)(0));
      else best = best.max(gain + table[reached]);
    }
    return best;
  }

public:
  void setStep(int now) {
    step = now;
    for (int release = 0; release <= TURBINES; release++)
      for (int outcome = 0; outcome < Prices; outcome++) {
        const int price = Dams == 1 ? LAKE_PRICE[step][outcome] : VALLEY_PRICE[step];
        earnings[release](outcome) = ENERGY * price * release - WEAR * release * release;
      }
  }

  std::pair<ArrayXXd, ArrayXXd> stepOptimize(const Grid &, const ArrayXd &storage,
                                             const std::vector<StOpt::ContinuationValueTree> &later) const override {
    const ByPrice worst = ByPrice::Constant(std::numeric_limits<double>::lowest());
    Search search{later[0]};
    double total = 0;
    for (int outcome = 0; outcome < INFLOWS; outcome++) {
      for (int dam = 0; dam < Dams; dam++)
        search.water[dam] = int(storage(dam)) + (Dams == 1 ? LAKE_INFLOW : VALLEY_INFLOW[dam])[step][outcome];
      total += bestFrom<0>(search, 0, 0, 1, ByPrice::Zero(), worst).mean();
    }
    return {ArrayXXd::Constant(1, 1, total / INFLOWS), ArrayXXd(1, 0)};
  }

  int getNbRegime() const override { return 1; }
  int getNbControl() const override { return 0; }

  // StOpt requires the rest for MPI and for simulation, and a backward pass calls none of it.
  Region getCone(const Region &) const override { return Region(Dams, {0., CAPACITY}); }
  Eigen::Array<bool, Eigen::Dynamic, 1> getDimensionToSplit() const override {
    return Eigen::Array<bool, Eigen::Dynamic, 1>::Constant(Dams, true);
  }
  int getSimuFuncSize() const override { return 0; }
  std::shared_ptr<StOpt::SimulatorDPBaseTree> getSimulator() const override { return nullptr; }
  void stepSimulate(const Grid &, const std::vector<StOpt::GridTreeValue> &, StOpt::StateTreeStocks &,
                    Eigen::Ref<ArrayXd>) const override {
    throw std::logic_error("The benchmark does not simulate.");
  }
  void stepSimulateControl(const Grid &, const std::vector<StOpt::GridTreeValue> &, StOpt::StateTreeStocks &,
                           Eigen::Ref<ArrayXd>) const override {
    throw std::logic_error("The benchmark does not simulate.");
  }
};

static double ending(const int &, const ArrayXd &storage, const ArrayXd &) {
  return -SHORTFALL * (TARGET - storage).max(0.).square().sum();
}

template <int Dams, bool Interpolates> double optimum() {
  const auto grid = std::make_shared<StOpt::RegularSpaceGrid>(ArrayXd::Zero(Dams), ArrayXd::Ones(Dams),
                                                              ArrayXi::Constant(Dams, CAPACITY));
  const std::vector<std::vector<std::array<int, 2>>> onlyBranch(1, {std::array<int, 2>{0, 0}});
  const auto tree = std::make_shared<StOpt::Tree>(std::vector<double>{1.}, onlyBranch);
  const auto valley = std::make_shared<Valley<Dams, Interpolates>>();
  auto values = StOpt::FinalStepDP(grid, 1)(ending, ArrayXXd::Zero(1, 1));
  for (int step = STEPS - 1; step >= 0; step--) {
    valley->setStep(step);
    values = StOpt::TransitionStepTreeDP(grid, grid, valley).oneStep(values, tree).first;
  }
  return grid->createInterpolator(ArrayXd::Constant(Dams, INITIAL))->applyVec(*values[0])(0);
}

int main(int count, char **arguments) {
  const std::string dams = count == 3 ? arguments[1] : "", reading = count == 3 ? arguments[2] : "";
  if ((dams != "1" && dams != "2" && dams != "3") || (reading != "table" && reading != "interpolator")) {
    std::fputs("usage: stopt 1|2|3 table|interpolator\n", stderr);
    return 2;
  }
  double (*const solvers[3][2])() = {{optimum<1, false>, optimum<1, true>},
                                     {optimum<2, false>, optimum<2, true>},
                                     {optimum<3, false>, optimum<3, true>}};
  const auto started = std::chrono::steady_clock::now();
  const double objective = solvers[std::stoi(dams) - 1][reading == "interpolator"]();
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - started;
  std::printf("{\"objective\": %.17g, \"seconds\": %.9f}\n", objective, spent.count());
}

/* Times StOpt's SDDP on a linear chain of dams, until its policy is within a gap of its bound.
 *
 *   stopt-sddp FOLDER GAP ERROR PATHS THREADS SEED
 *
 * FOLDER holds valley.txt, which peer.mjs writes, and takes StOpt's archives. An iteration is StOpt's forward sweep along
 * PATHS years, and its backward sweep over every outcome of each step. StOpt's own loop stops on a plain mean, whatever its
 * error, so this one calls the sweeps itself. The gain's standard error must be at most ERROR, as a share of it. Only the
 * trial of the policy that succeeds is timed.
 *
 * StOpt's first date has no uncertainty. Date 0 therefore only passes the initial storage on, and date d is step d - 1.
 */
#include <chrono>
#include <cstdio>
#include <memory>
#include <random>
#include <sstream>
#include <omp.h>
#include <StOpt/sddp/LocalConstRegressionForSDDPGeners.h>
#include <StOpt/sddp/backwardForwardSDDP.h>
#include "linear-chain.h"
#include "luck.h"

using Regression = StOpt::LocalConstRegressionForSDDP;

constexpr int FEWEST_YEARS = 50, MOST_ITERATIONS = 200;

/** Steps are independent, so there is no Markov state to regress on: StOpt's particles are empty. */
struct Years : StOpt::SimulatorSDDPBase {
  const int outcomes;
  int step = -1;
  /** Each year's outcome at this step. */
  std::vector<int> drawn;
  std::mt19937 random;

  Years(int outcomes, int count, int seed) : outcomes(outcomes), drawn(count), random(seed) {}
  int getNbSimul() const override { return drawn.size(); }
  int getNbSample() const override { return outcomes; }
  void updateDateIndex(const int &date) override {
    step = date - 1;
    for (int &outcome : drawn) outcome = random() % outcomes;
  }
  Eigen::VectorXd getOneParticle(const int &) const override { return {}; }
  Eigen::MatrixXd getParticles() const override { return {}; }
  void resetTime() override {}
  void updateSimulationNumberAndResetTime(const int &count) override { drawn.resize(count); }
};

class Chain : public StOpt::OptimizerSDDPBase {
  /** What one OpenMP thread keeps. StOpt copies out all its cuts whenever it is asked, so it is asked once a date. */
  struct Desk {
    std::vector<std::unique_ptr<Programme>> programmes;
    ArrayXXd cuts;
  };
  const Valley &valley;
  Luck &luck;
  mutable std::vector<Desk> desks;

  template <class Fetch> Desk &deskWith(Fetch fetch) const {
    Desk &desk = desks[omp_get_thread_num()];
    if (desk.cuts.size() == 0) desk.cuts = fetch();
    return desk;
  }

public:
  const std::shared_ptr<Years> backward, forward;
  /** Each forward year's gain, less its luck. */
  mutable ArrayXd gains;

  Chain(const Valley &valley, Luck &luck, int years, int seed)
      : valley(valley), luck(luck), desks(omp_get_max_threads()),
        backward(std::make_shared<Years>(valley.outcomes, 1, seed)),
        forward(std::make_shared<Years>(valley.outcomes, years, seed)), gains(ArrayXd::Zero(years)) {
    for (Desk &desk : desks)
      for (int step = 0; step < valley.steps; step++)
        desk.programmes.push_back(std::make_unique<Programme>(valley, step));
  }

  ArrayXd oneStepBackward(const StOpt::SDDPCutOptBase &later, const std::tuple<std::shared_ptr<ArrayXd>, int, int> &from,
                          const ArrayXd &, const int &outcome) const override {
    Desk &desk = deskWith([&] { return later.getCutsAssociatedToTheParticle(std::get<1>(from)); });
    const ArrayXd &storage = *std::get<0>(from);
    const int step = backward->step;
    if (step < 0) {
      const auto worths = desk.cuts.row(0) + (desk.cuts.bottomRows(valley.dams).colwise() * storage).colwise().sum();
      return ArrayXd::Constant(1, worths.minCoeff());
    }
    const ArrayXd water = storage + valley.inflows[step].col(outcome);
    Programme &programme = *desk.programmes[step];
    programme.solve(water, desk.cuts);
    luck.learn(step, water, programme.value(), programme.waterValues());
    return (ArrayXd(valley.dams + 1) << programme.value(), programme.waterValues()).finished();
  }

  double oneStepForward(const ArrayXd &particle, ArrayXd &storage, ArrayXd &visited, const StOpt::SDDPCutOptBase &later,
                        const int &year) const override {
    Desk &desk = deskWith([&] { return later.getCutsAssociatedToAParticle(particle); });
    double gain = 0;
    if (const int step = forward->step; step >= 0) {
      const ArrayXd inflow = valley.inflows[step].col(forward->drawn[year]);
      Programme &programme = *desk.programmes[step];
      programme.solve(storage + inflow, desk.cuts);
      gains(year) -= luck.of(step, storage, forward->drawn[year]);
      gain = valley.advance(step, storage, inflow, programme.releases());
      gains(year) += gain;
    }
    visited = storage;
    return gain;
  }

  void updateDates(const double &, const double &) override {
    for (Desk &desk : desks) desk.cuts.resize(0, 0);
  }
  ArrayXd oneAdmissibleState(const double &) override { return valley.initial; }
  int getStateSize() const override { return valley.dams; }
  std::shared_ptr<StOpt::SimulatorSDDPBase> getSimulatorBackward() const override { return backward; }
  std::shared_ptr<StOpt::SimulatorSDDPBase> getSimulatorForward() const override { return forward; }
};

/** StOpt's sweeps, and the archives through which they pass cuts and visited states to each other. */
class Sweeps {
  const Valley &valley;
  Luck luck{valley};
  const std::shared_ptr<Chain> chain;
  const ArrayXd dates = ArrayXd::LinSpaced(valley.steps + 2, 0, valley.steps + 1);
  const StOpt::SDDPFinalCut ending{ArrayXXd::Zero(valley.dams + 1, 1)};
  const std::string states;
  std::shared_ptr<gs::BinaryFileArchive> regressors, cuts;

  void forward(const std::shared_ptr<Chain> &along, bool visits) {
    StOpt::forwardSDDP<Regression>(along, along->forward, dates, valley.initial, ending, visits, regressors, cuts, states);
  }

public:
  int iterations = 0;
  double bound = 0;

  Sweeps(const Valley &valley, const std::string &folder, int paths, int seed)
      : valley(valley), chain(std::make_shared<Chain>(valley, luck, paths, seed)), states(folder + "/states") {
    const std::string regressorsFile = folder + "/regressors", cutsFile = folder + "/cuts";
    // With no iterations, StOpt's loop only writes its regressors and the first states to visit.
    double accuracy = 0;
    std::ostringstream log;
    StOpt::backwardForwardSDDP<Regression>(chain, 0, valley.initial, ending, dates, Eigen::ArrayXi(), regressorsFile,
                                           cutsFile, states, iterations, accuracy, 1, log);
    regressors = std::make_shared<gs::BinaryFileArchive>(regressorsFile.c_str(), "r");
    cuts = std::make_shared<gs::BinaryFileArchive>(cutsFile.c_str(), "w+");
  }

  void iterate() {
    if (iterations++ > 0) forward(chain, true);
    bound = StOpt::backwardSDDP<Regression>(chain, chain->backward, dates, valley.initial, ending, regressors, states, cuts);
  }

  /** The policy's mean gain and its standard error. */
  std::pair<double, double> trial(int years, int seed) {
    const auto fresh = std::make_shared<Chain>(valley, luck, years, seed);
    forward(fresh, false);
    const double mean = fresh->gains.mean();
    return {mean, std::sqrt((fresh->gains - mean).square().mean() / (years - 1))};
  }
};

static double now() { return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count(); }

int main(int count, char **arguments) {
  if (count != 7) {
    std::fputs("usage: stopt-sddp FOLDER GAP ERROR PATHS THREADS SEED\n", stderr);
    return 2;
  }
  const std::string folder = arguments[1];
  const double gap = std::stod(arguments[2]), precision = std::stod(arguments[3]);
  const int paths = std::stoi(arguments[4]), seed = std::stoi(arguments[6]);
  omp_set_num_threads(std::stoi(arguments[5]));
  const Valley valley(folder + "/valley.txt");

  double started = now(), training = 0;
  for (Sweeps sweeps(valley, folder, paths, seed); sweeps.iterations < MOST_ITERATIONS; started = now()) {
    sweeps.iterate();
    training += now() - started;
    for (int years = FEWEST_YEARS;;) {
      started = now();
      const auto [gain, error] = sweeps.trial(years, ~seed);
      const double measuring = now() - started, excess = error / (precision * gain);
      // A rough trial is made again on more years, unless the gap is plainly too wide.
      if (gain + (excess > 1 ? 2 * error : 0) < (1 - gap) * sweeps.bound) break;
      if (excess > 1) {
        years = std::ceil(years * std::clamp(excess * excess, 1.05, 4.));
        continue;
      }
      std::printf("{\"bound\": %.17g, \"objective\": %.17g, \"standardError\": %.17g, \"iterations\": %d, "
                  "\"training\": %.9f, \"seconds\": %.9f}\n",
                  valley.unit * sweeps.bound, valley.unit * gain, valley.unit * error, sweeps.iterations, training,
                  training + measuring);
      return 0;
    }
  }
  std::fprintf(stderr, "The gap is not reached in %d iterations.\n", MOST_ITERATIONS);
  return 1;
}

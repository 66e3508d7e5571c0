/* The control variate of Headrace's SDDP, so that StOpt needs no more simulated years for the same standard error. */
#pragma once
#include <limits>
#include <mutex>
#include "linear-chain.h"

/** Each solved programme gives a plane over the dams' water, and the lowest plane is nearly what an outcome is worth. */
class Luck {
  const Valley &valley;
  /** For each step, plane after plane: its slopes, and its height at each outcome's inflow with empty lakes. */
  std::vector<std::vector<double>> slopes, heights;
  std::mutex learning;

public:
  explicit Luck(const Valley &valley) : valley(valley), slopes(valley.steps), heights(valley.steps) {}

  void learn(int step, const ArrayXd &water, double value, const ArrayXd &slope) {
    const ArrayXd height = value + ((valley.inflows[step].colwise() - water).colwise() * slope).colwise().sum().transpose();
    const std::lock_guard lock(learning);
    slopes[step].insert(slopes[step].end(), slope.begin(), slope.end());
    heights[step].insert(heights[step].end(), height.begin(), height.end());
  }

  /** The worth of an outcome less the mean of all. Its own mean is 0, however rough the planes are. */
  double of(int step, const ArrayXd &storage, int outcome) const {
    const int planes = slopes[step].size() / valley.dams;
    const Eigen::VectorXd lift = Eigen::MatrixXd::Map(slopes[step].data(), valley.dams, planes).transpose() * storage.matrix();
    const auto height = ArrayXXd::Map(heights[step].data(), valley.outcomes, planes);
    ArrayXd worth = ArrayXd::Constant(valley.outcomes, std::numeric_limits<double>::max());
    for (int plane = 0; plane < planes; plane++) worth = worth.min(height.col(plane) + lift(plane));
    return worth(outcome) - worth.mean();
  }
};

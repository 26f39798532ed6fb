#pragma once

// Marches a case at each of some flows, and beside each with one input moved at a time.

#include <Eigen/Core>

#include "solver/map/sweep.hpp"

namespace dptrain {

/// Slopes are taken over this share of a flow, downward and so away from choking.
inline constexpr double slope_step = -1e-4;

/// At each flow.
struct Probed {
  /// The readings, and then their change for each input. All are NaN where a march fails.
  std::vector<Eigen::MatrixXd> columns;
  std::vector<double> pressure_losses;
};

class Prober {
 public:
  /// Its first inputs are the liquid's and the gas's mass flows, each the size of its own value.
  explicit Prober(const Case& c);

  /// The input's column is the change for `size`, found over `share` of that.
  void add(const Parameter& input, double value, double size, double share = slope_step);
  [[nodiscard]] const std::vector<Parameter>& inputs() const { return inputs_; }

  [[nodiscard]] Probed march(const Case& c, const std::vector<Boundary>& flows,
                             Engine engine) const;
  /// With only the first `count` inputs. A constant of the case's own closures has no effect.
  [[nodiscard]] Probed march_rival(const Case& rival, const std::vector<Boundary>& flows,
                                   std::size_t count, Engine engine) const;

 private:
  struct Step {
    double value, size, share;
  };

  /// `moved` are places among the first `count` inputs.
  [[nodiscard]] Probed march(const Case& c, const std::vector<Boundary>& flows,
                             const std::vector<std::size_t>& moved, std::size_t count,
                             Engine engine) const;

  std::vector<Parameter> inputs_;
  std::vector<Step> steps_;
};

}  // namespace dptrain

#pragma once

#include <algorithm>

#include "solver/inverse/search/descent.hpp"

namespace dptrain::inverse {

/// The readings of one meter at fixed settings, tabulated over rate and composition. It stands in
/// for the model while many rows are scanned; the model itself then polishes what the scan finds.
class Atlas {
 public:
  /// The model's only unknowns are the rate and the composition.
  Atlas(MeterModel& model, std::span<const double> settings,
        const std::vector<double>& compositions);

  [[nodiscard]] bool serves(std::span<const double> settings) const {
    return std::ranges::equal(settings, settings_);
  }

  /// Sets the best rate at each composition. Returns false if that leaves the table.
  bool scan(const Row& row, std::vector<Descent>& profile) const;

 private:
  /// Rates lie at `top − (spacing · i)²`, because readings have a square-root edge at choking.
  struct Curve {
    double composition = 0;
    double top = 0;
    double spacing = 0;
    bool chokes = false;
    bool usable = false;
    Eigen::MatrixXd readings;  ///< A column for each rate.
  };

  static bool fit(const Curve& curve, const Row& row, double& place, Descent& best);

  std::vector<double> settings_;
  std::vector<Curve> curves_;
};

}  // namespace dptrain::inverse

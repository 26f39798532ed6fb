#pragma once

// The wet-gas correlations that the marched meters are scored against, and on which the drag of the
// developing slip was fitted.

#include "validation/score.hpp"

namespace dptrain {

struct WetGasFit {
  std::string name;
  std::string source;
  Case rig;            ///< One meter, whose first sensor is its differential.
  Choice correlation;  ///< The target.
  std::string rival;   ///< Another correlation for such a meter.
  std::vector<double> betas;
  std::vector<double> pressures = {};
  std::vector<double> froude_numbers;  ///< Of the gas.
  std::vector<double> wetnesses = {};  ///< Lockhart and Martinelli's X.
  /// The target leaves the gas's expansion to an expansibility, and is used only in its own range.
  bool is_standard = false;
  double bound = 0;
  /// a, b and q of the developing slip, fitted to every target but those of this correlation.
  std::array<double, 3> drag_without{};

  /// The same with each axis at the points halfway between its own.
  [[nodiscard]] WetGasFit between_points() const;

  /// The over-reading that `c`, which is the rig under some model, marches.
  [[nodiscard]] Comparison over_readings(const Case& c) const;
  /// Likewise the permanent loss over the differential, against the correlation's.
  [[nodiscard]] Comparison loss_ratios(const Case& c) const;
  /// The rival's over-reading.
  [[nodiscard]] Comparison rival_over_readings() const;
};

std::vector<WetGasFit> wet_gas_fits();

/// The case with the developing slip, and these values of its a, b and q.
Case with_drag(const Case& c, std::span<const double> drag);

/// The fit had one more target: the marched K_L of the DPDE's mixers, against the thesis's.
Comparison mixer_factors(const Case& c);

}  // namespace dptrain

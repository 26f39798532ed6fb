#pragma once

// An inversion's mass flows as the volumes that gas and oil are traded in.

#include "solver/inverse/invert.hpp"

namespace dptrain {

/// Of the fluids at each row's own inlet.
struct InletDensities {
  std::vector<double> liquid;
  std::vector<double> gas;
  std::vector<double> standard_gas;  ///< As an ideal gas, at 15 °C and 1 atm.
  /// Whether a property of the fluid is uncertain or unknown. A volume's deviation takes the
  /// density as exact, so such a fluid's has none.
  bool doubts_liquid = false;
  bool doubts_gas = false;
};

/// For the `results` of inverting `rows`.
InletDensities inlet_densities(const Binding& binding, const Frame& rows, const Frame& results);

/// `gas_standard_volume_flow`, `liquid_volume_flow` and the actual `gas_volume_flow`, with the
/// `_sd` and the `_total_sd` of each.
Frame volume_flows(const Frame& results, const InletDensities& densities);

}  // namespace dptrain

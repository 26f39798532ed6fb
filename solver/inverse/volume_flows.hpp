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
  bool is_liquid_uncertain = false;
  bool is_gas_uncertain = false;
  /// The liquid's mass for a cubic metre of its oil in the stock tank, and the share of its mass
  /// that is gas. Each is NaN unless its flag is set.
  std::vector<double> stock_tank;
  std::vector<double> dissolved;
  bool has_oil = false;
  bool has_total_gas = false;
  double dissolved_error = 0;  ///< A standard deviation, as a share of that share.
};

/// The deviation that one cause gives to the mass of all the gas, free and dissolved, given those
/// that it gives to the gas, to the liquid, to their sum, and through the share that is dissolved.
double total_gas_sd(double gas, double liquid, double sum, double through_share, double share);

/// For the `results` of inverting `rows`.
InletDensities inlet_densities(const Binding& binding, const Frame& rows, const Frame& results);

/// `gas_standard_volume_flow`, `liquid_volume_flow` and the actual `gas_volume_flow`, with the
/// `_sd` and the `_total_sd` of each.
Frame volume_flows(const Frame& results, const InletDensities& densities);

/// `stock_tank_oil_flow` and `total_gas_standard_volume_flow` likewise, where they apply.
Frame tank_flows(const Frame& results, const InletDensities& densities);

}  // namespace dptrain

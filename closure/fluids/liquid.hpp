#pragma once

#include "closure/model.hpp"

namespace dptrain {

/// A property that is not known is NaN.
struct LiquidProperties {
  double density = not_a_number;
  double viscosity = not_a_number;
  double surface_tension = not_a_number;
  double heat_capacity = not_a_number;
  double vapour_pressure = not_a_number;
};

inline constexpr double water_critical_pressure = 22.064e6;

/// Stands in, under `recommended`, for a heat capacity that is not given: that of a light oil.
inline constexpr double assumed_heat_capacity = 2000;

/// Water, oil, a mixture of the two, or constants; constants override the correlations.
struct Liquid {
  bool named = false;
  double water_cut = 1;
  double api_gravity = not_a_number;
  LiquidProperties given;
  double critical_pressure = water_critical_pressure;

  [[nodiscard]] LiquidProperties at(double pressure, double temperature) const;
};

void describe_liquids(std::vector<Model>& catalogue);
const Keys& liquid_keys();

/// The named liquid (or none, if `name` is empty) with these properties given or overridden.
Liquid make_liquid(std::string_view name, const Values& given);

}  // namespace dptrain

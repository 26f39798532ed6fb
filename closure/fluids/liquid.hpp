#pragma once  // Released: add to it, but remove and reshape nothing.

#include <memory>

#include "closure/model.hpp"

namespace dptrain {

class Saturation;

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

/// Water, oil, a mixture of the two, a table, or constants; constants override the correlations.
struct Liquid {
  bool named = false;
  double water_cut = 1;
  double api_gravity = not_a_number;
  LiquidProperties given;
  double critical_pressure = water_critical_pressure;
  // These count only where the phase changes.
  double bubble_point = infinity;
  double solubility_factor = 1;
  double latent_heat = not_a_number;
  double vapour_density = not_a_number;
  /// A table of the liquid. Water takes its properties from that only where it is hot.
  std::shared_ptr<const Saturation> saturation = {};

  [[nodiscard]] bool is_oil() const { return named && std::isfinite(api_gravity); }
  [[nodiscard]] bool is_water() const { return named && !is_oil(); }
  [[nodiscard]] bool boils_by_omega() const { return std::isfinite(latent_heat); }
  [[nodiscard]] bool can_boil() const { return is_water() || saturation || boils_by_omega(); }

  [[nodiscard]] LiquidProperties at(double pressure, double temperature) const;
};

/// Of an oil in the stock tank, at 60 °F.
double tank_density(double api_gravity);

void describe_liquids(std::vector<Model>& catalogue);
const Keys& liquid_keys();

/// The named liquid (or none, if `name` is empty) with these properties given or overridden.
Liquid make_liquid(std::string_view name, const Values& given);
Liquid tabulated_liquid(std::shared_ptr<const Saturation> table, const Values& given);

}  // namespace dptrain

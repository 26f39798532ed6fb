#pragma once  // Released: add to it, but remove and reshape nothing.

// Gas that is dissolved in the liquid: in oil by a black-oil correlation, and in water by Henry's
// law. The liquid holds what saturates it at the inlet, or at its bubble point if that is lower.

#include "closure/fluids/liquid.hpp"
#include "closure/fluids/release.hpp"

namespace dptrain {

/// A liquid at the inlet, with the gas that it holds.
struct LiveLiquid {
  LiquidProperties properties;
  /// Its `amount` is the gas's share of the liquid's mass, and its `onset` the bubble point, which
  /// is infinite unless the case states one.
  GasSource<double> source = {};
};

/// The gas that an oil holds, by Standing's correlation, in Sm³ for each m³ in the stock tank.
double solution_gas_oil_ratio(double api_gravity, double gas_gravity, double pressure,
                              double temperature);

/// The volume in the stock tank, at 60 °F, of the oil in a kilogram of the liquid without its gas.
double stock_tank_volume(const Liquid& liquid, double pressure, double temperature);

LiveLiquid live_oil(const Liquid& liquid, double molar_mass, double pressure, double temperature);

/// What Henry's law needs to know of a gas, or of each part of a mixture.
class Solute {
 public:
  Solute() = default;
  /// `given` are the gas's keys, with any composition.
  Solute(std::string_view name, const Values& given);

  /// Whether the solubility of any of it is known.
  [[nodiscard]] bool is_known() const { return !parts_.empty(); }
  /// Moles in each mole of water, for each pascal of the gas's pressure.
  [[nodiscard]] double solubility(double temperature) const;

 private:
  std::vector<std::pair<double, std::array<double, 3>>> parts_;  // share, and IAPWS's A, B and C
};

/// Water that has no stated bubble point loses its gas between these, as in a deaerator.
inline constexpr Interval deaerating_temperatures{zero_celsius + 80, zero_celsius + 100};

LiveLiquid live_water(const Liquid& liquid, const Solute& solute, double molar_mass,
                      double pressure, double temperature);

}  // namespace dptrain

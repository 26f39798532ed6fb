#include "closure/fluids/solution.hpp"

#include "closure/fluids/named_gases.hpp"
#include "closure/fluids/water.hpp"

namespace dptrain {
namespace {

constexpr double cubic_feet_in_barrel = 5.614583;
constexpr double tank_temperature = zero_celsius + 140.0 / 9;  // 60 °F

// Standing's Rs goes as this power of the pressure plus this.
constexpr double standing_exponent = 1 / 0.83;
constexpr double standing_offset = 18.2 * 1.4 * pascals_in_psi;

/// A kilogram of the liquid without its gas, by the correlations alone.
struct DeadLiquid {
  LiquidProperties oil;
  double volume;
  double tank_volume;

  DeadLiquid(const Liquid& liquid, double pressure, double temperature) {
    // The oil alone, with none of the properties that the case states.
    Liquid plain{.named = true, .water_cut = 0, .api_gravity = liquid.api_gravity, .given = {}};
    oil = plain.at(pressure, temperature);
    plain.water_cut = liquid.water_cut;
    volume = 1 / plain.at(pressure, temperature).density;
    tank_volume = (1 - liquid.water_cut) * volume * oil.density / tank_density(liquid.api_gravity);
  }
};

struct HenryConstants {
  std::string_view name;
  std::array<double, 3> constants;
};

constexpr std::array<HenryConstants, 9> henry_constants{{
    {"nitrogen", {-9.67578, 4.72162, 11.70585}},
    {"oxygen", {-9.44833, 4.43822, 11.42005}},
    {"argon", {-8.40954, 4.29587, 10.52779}},
    {"carbon_dioxide", {-8.55445, 4.01195, 9.52345}},
    {"hydrogen", {-4.73284, 6.08954, 6.06066}},
    {"helium", {-3.52839, 7.12983, 4.47770}},
    {"methane", {-10.44708, 4.66491, 12.12986}},
    {"ethane", {-19.67563, 4.51222, 20.62567}},
    {"hydrogen_sulfide", {-4.51499, 5.23538, 4.42126}},
}};

}  // namespace

double solution_gas_oil_ratio(double api_gravity, double gas_gravity, double pressure,
                              double temperature) {
  const double fahrenheit = 1.8 * (temperature - zero_celsius) + 32;
  const double reach = (pressure + standing_offset) / (18.2 * pascals_in_psi) *
                       power(10, 0.0125 * api_gravity - 0.00091 * fahrenheit);
  return gas_gravity * power(reach, standing_exponent) / cubic_feet_in_barrel;
}

double stock_tank_volume(const Liquid& liquid, double pressure, double temperature) {
  return DeadLiquid(liquid, pressure, temperature).tank_volume;
}

LiveLiquid live_oil(const Liquid& liquid, double molar_mass, double pressure, double temperature) {
  constexpr double swelling = 4.67e-4;  // Vasquez and Beggs's, in barrels for each scf
  const double saturated_at = std::min(pressure, liquid.bubble_point);
  const double ratio = liquid.solubility_factor *
                       solution_gas_oil_ratio(liquid.api_gravity, molar_mass / air_molar_mass,
                                              saturated_at, temperature);
  const double standard_density = atmosphere * molar_mass / (molar_gas_constant * tank_temperature);
  const double gas_volume = swelling * cubic_feet_in_barrel / standard_density;
  const DeadLiquid dead(liquid, pressure, temperature);
  const double gas = ratio * standard_density * dead.tank_volume;

  const double rs = ratio * cubic_feet_in_barrel;  // the fits below take scf for each barrel
  const double viscosity = 1e-3 * 10.715 * power(rs + 100, -0.515) *
                           power(1e3 * dead.oil.viscosity, 5.44 * power(rs + 150, -0.338));
  const double tension = dead.oil.surface_tension * (0.056379 + 0.94362 * exp(-3.8491e-3 * rs));
  LiquidProperties live = liquid.at(pressure, temperature);
  const LiquidProperties& given = liquid.given;
  const double oil_share = 1 - liquid.water_cut;
  if (std::isnan(given.density)) live.density = (1 + gas) / (dead.volume + gas * gas_volume);
  if (std::isnan(given.viscosity)) live.viscosity += oil_share * (viscosity - dead.oil.viscosity);
  if (std::isnan(given.surface_tension))
    live.surface_tension += oil_share * (tension - dead.oil.surface_tension);
  return {live,
          {.onset = liquid.bubble_point,
           .amount = gas / (1 + gas),
           .exponent = standing_exponent,
           .reference = saturated_at + standing_offset,
           .offset = standing_offset,
           .volume = gas_volume}};
}

Solute::Solute(std::string_view name, const Values& given) {
  const Values shares = mole_fractions(name, given);
  for (const auto& [part, constants] : henry_constants) {
    if (const double share = value_or(shares, part); share > 0)
      parts_.emplace_back(share, constants);
  }
}

double Solute::solubility(double temperature) const {
  temperature = between(temperature, zero_celsius, water::critical_temperature - 10);
  const double reduced = temperature / water::critical_temperature;
  const double root = power(1 - reduced, 0.355);
  const double tail = power(reduced, -0.41) * exp(1 - reduced);
  double sum = 0;
  for (const auto& [share, constants] : parts_) {
    const auto [a, b, c] = constants;
    sum += share * exp(-(a + b * root) / reduced - c * tail);
  }
  return sum / water::vapour_pressure(temperature);
}

LiveLiquid live_water(const Liquid& liquid, const Solute& solute, double molar_mass,
                      double pressure, double temperature) {
  const LiquidProperties properties = liquid.at(pressure, temperature);
  const double saturated_at = std::min(pressure, liquid.bubble_point);
  const double aerated =
      std::isfinite(liquid.bubble_point)
          ? 1
          : 1 - smooth_step(temperature, deaerating_temperatures.low, deaerating_temperatures.high);
  const double gas = liquid.solubility_factor * aerated * solute.solubility(temperature) *
                     at_least(saturated_at - properties.vapour_pressure, 0.0) * molar_mass /
                     water::molar_mass;
  return {properties,
          {.onset = liquid.bubble_point,
           .amount = gas / (1 + gas),
           .reference = saturated_at,
           .volume = 1 / properties.density}};
}

}  // namespace dptrain

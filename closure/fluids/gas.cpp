#include "closure/fluids/gas.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "closure/fluids/named_gases.hpp"

namespace dptrain {

double Gas::gas_constant(double pressure, double temperature) const {
  if (std::isnan(molar_mass)) return pressure / (inlet_density * compressibility * temperature);
  return molar_gas_constant / molar_mass;
}

double Gas::viscosity_at(double temperature, double density) const {
  if (sutherland == 0) return viscosity;
  // Jossi, Stiel and Thodos's excess over the dilute gas, with the critical Z from Pitzer's rule.
  const double critical_density =
      critical.pressure * molar_mass /
      ((0.291 - 0.08 * critical.acentric_factor) * molar_gas_constant * critical.temperature);
  const double r = density / critical_density;
  const double scale =
      1e-7 * sqrt(1000 * molar_mass) *
      power(power(critical.pressure / atmosphere, 4) / critical.temperature, 1.0 / 6);
  const double fit = 1.023 + r * (0.23364 + r * (0.58533 + r * (-0.40758 + r * 0.093324)));
  return viscosity * viscosity_ratio(temperature, room_temperature) +
         scale * (square(square(fit)) - square(square(1.023)));
}

double Gas::viscosity_at(double pressure, double temperature, double density) const {
  if (!table || viscosity > 0) return viscosity_at(temperature, density);
  const std::optional<Surface>& tabulated = table->viscosity;
  return tabulated ? at_least((*tabulated)(temperature, pressure), 1e-7) : not_a_number;
}

double Gas::saturation_pressure(double temperature) const {
  if (table) {
    const std::optional<Curve>& dew = table->ln_dew_pressure;
    if (dew && temperature < dew->range().high) return exp((*dew)(temperature));
  }
  if (temperature >= critical.temperature) return infinity;
  return critical.pressure *
         exp(5.373 * (1 + critical.acentric_factor) * (1 - critical.temperature / temperature));
}

const Keys& gas_keys() {
  static const Keys own{
      {"molar_mass", optional, "Molar mass", Dimension::molar_mass, {1e-3, 1}, {1e-3, 0.5}},
      {"density",
       optional,
       "Density at the inlet, in place of the molar mass",
       Dimension::density,
       {1e-6, 2000}},
      {"viscosity", optional, "Dynamic viscosity", Dimension::viscosity, {1e-7, 1}, {1e-6, 1e-3}},
      {"heat_capacity_ratio",
       optional,
       "Ratio of the heat capacities; 1.4 unless the gas is named",
       Dimension::none,
       {1, 2}},
      {"compressibility",
       optional,
       "A constant Z; 1 unless the gas is named",
       Dimension::none,
       {0.1, 3}},
      {"specific_gravity", optional, "Of natural gas, against air", Dimension::none, {0.55, 1.2}},
  };
  static const Keys keys = [] {
    Keys all = own;
    std::ranges::copy(composition_keys(), std::back_inserter(all));
    return all;
  }();
  return keys;
}

Gas make_gas(std::string_view name, const Values& given) {
  const std::string place = "fluids.gas";
  const bool natural = name == "natural_gas";
  if (natural != given.contains("specific_gravity")) {
    throw InputError(
        place,
        R"(natural gas, and no other, needs a specific gravity, as in {"name": "natural_gas", "specific_gravity": 0.65})");
  }
  const auto is_share = [](const auto& key) { return key.first.starts_with(composition_prefix); };
  if (name != mixture_name && std::ranges::any_of(given, is_share))
    throw InputError(place, "give a composition or another gas, and not both");
  Gas gas;
  if (!name.empty()) {
    gas = named_gas(name, given, place);
    if (given.contains("molar_mass") || given.contains("density")) {
      throw InputError(
          place, "a named gas has its own molar mass and density; drop the name to give yours");
    }
    gas.cubic = !given.contains("compressibility");
  } else if (given.contains("molar_mass") == given.contains("density")) {
    throw InputError(place,
                     "give a name, a composition, a table, or one of molar_mass and density");
  } else if (!given.contains("viscosity")) {
    throw InputError(place, "viscosity is missing");
  }
  gas.molar_mass = value_or(given, "molar_mass", gas.molar_mass);
  gas.inlet_density = value_or(given, "density");
  gas.heat_capacity_ratio = value_or(given, "heat_capacity_ratio", gas.heat_capacity_ratio);
  gas.ratio_is_stated = given.contains("heat_capacity_ratio");
  gas.compressibility = value_or(given, "compressibility", 1);
  if (given.contains("viscosity")) {
    gas.viscosity = given.at("viscosity");
    gas.sutherland = 0;
  }
  return gas;
}

Gas tabulated_gas(std::shared_ptr<const GasTable> table, const Values& given) {
  if (given.size() > given.count("viscosity"))
    throw InputError("fluids.gas", "its table sets every property; only viscosity may override it");
  if (!table->viscosity && !given.contains("viscosity"))
    throw InputError("fluids.gas", "viscosity is missing, here and from the table");
  return {.molar_mass = table->molar_mass,
          .heat_capacity_ratio = table->heat_capacity_ratio,
          .critical = {},
          .viscosity = value_or(given, "viscosity", 0),
          .table = std::move(table)};
}

}  // namespace dptrain

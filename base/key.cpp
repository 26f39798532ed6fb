#include "base/key.hpp"

#include <fmt/format.h>

namespace dptrain {

std::string_view base_unit(Dimension dimension) {
  using enum Dimension;
  switch (dimension) {
    case none:
      return "1";
    case length:
      return "m";
    case area:
      return "m2";
    case angle:
      return "rad";
    case time:
      return "s";
    case velocity:
      return "m/s";
    case pressure:
    case pressure_difference:
      return "Pa";
    case pressure_gradient:
      return "Pa/m";
    case temperature:
    case temperature_difference:
      return "K";
    case mass_flow:
      return "kg/s";
    case mass_flux:
      return "kg/m2/s";
    case volume_flow:
      return "m3/s";
    case standard_volume_flow:
      return "Sm3/s";
    case density:
      return "kg/m3";
    case viscosity:
      return "Pa s";
    case surface_tension:
      return "N/m";
    case heat_capacity:
      return "J/kg/K";
    case molar_mass:
      return "kg/mol";
    case mass:
      return "kg";
    case volume:
      return "m3";
    case specific_energy:
      return "J/kg";
    case standard_volume:
      return "Sm3";
    case flow_coefficient:
      return "m3/h";
  }
  return "1";
}

std::string Key::objection(double value) const {
  if (allowed.contains(value)) return {};
  const auto shown = [&](double x) {
    if (dimension == Dimension::none) return fmt::format("{:g}", x);
    if (dimension == Dimension::angle) return fmt::format("{:g} deg", x / degree);
    return fmt::format("{:g} {}", x, base_unit(dimension));
  };
  if (value <= 0 && allowed.low > 0) return fmt::format("must be above 0, not {}", shown(value));
  if (value < allowed.low && allowed.high == unbounded.high) {
    return fmt::format("must be at least {}, not {}", shown(allowed.low), shown(value));
  }
  return fmt::format("must be from {} to {}, not {}", shown(allowed.low), shown(allowed.high),
                     shown(value));
}

double value_or(const Values& values, std::string_view name, double fallback) {
  const auto found = values.find(name);
  return found == values.end() ? fallback : found->second;
}

}  // namespace dptrain

#pragma once

// Small cases for the built-in checks.

#include <fmt/format.h>

#include "cases/case_file.hpp"
#include "solver/run/run.hpp"

namespace dptrain::rigs {

inline constexpr double temperature = 293.15;
inline constexpr double molar_mass = 0.0289647;
inline constexpr double gas_constant = molar_gas_constant / molar_mass;
inline constexpr double water_density = 1000;
inline constexpr double inlet_pressure = 5e5;

/// Ideal air and a plain liquid at rest at `inlet_pressure`, in these elements, with `settings`
/// applied.
inline Case with_train(std::string_view elements, const std::vector<std::string>& settings = {}) {
  Document document = parse_document(
      fmt::format(
          R"({{"fluids": {{"gas": {{"molar_mass": {}, "viscosity": 1.8e-5}}, "liquid": {{"density": {}, "viscosity": 1e-3}}}},
                                                     "inlet": {{"pressure": {}, "temperature": {}, "mass_flow": 0, "gas_fraction": 0}}, "train": [{}]}})",
          molar_mass, water_density, inlet_pressure, temperature, elements),
      "built-in check");
  apply_settings(document, settings);
  return read_case(std::move(document)).value;
}

/// The same in one element of 0.1 m that is called "meter", and has these further keys.
inline Case with_meter(std::string_view keys, const std::vector<std::string>& settings) {
  return with_train(fmt::format(R"({{"name": "meter", "diameter": 0.1, {}}})", keys), settings);
}

inline Case with(Case c, const Values& values) {
  for (const auto& [name, value] : values) Parameter(c, name).set(c, value);
  return c;
}

inline RunResult run_once(const Case& c) { return run(c, {.limit = false}); }

/// From the inlet to the tap with this index.
inline double drop_to(const RunResult& result, std::size_t tap) {
  return result.answered ? result.taps.front().pressure - result.taps[tap].pressure : not_a_number;
}

}  // namespace dptrain::rigs

#include "solver/case/boundary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/error.hpp"

namespace dptrain {
namespace {

/// Conditions that say the same thing in other words share a number.
int sort_of(Condition c) {
  using enum Condition;
  if (is_composition(c)) return 0;
  if (c == gas_mass_flow || c == gas_standard_volume_flow) return 1;
  return c == mass_flow ? 2 : 3;
}

}  // namespace

const Keys& condition_keys() {
  using D = Dimension;
  static const Keys keys{
      {"pressure",
       optional,
       "Absolute, unless the unit says gauge",
       D::pressure,
       {1, 1e9},
       {1000, 1e9}},
      {"temperature", 293.15, "Of both phases", D::temperature, {1, 2000}, {150, 2000}},
      {"mass_flow", optional, "Of both phases", D::mass_flow, non_negative},
      {"gas_mass_flow", optional, "Of the gas", D::mass_flow, non_negative},
      {"gas_standard_volume_flow", optional,
       "As ideal gas; a bare number is m³/s at 15 °C and 1 atm", D::standard_volume_flow,
       non_negative},
      {"liquid_mass_flow", optional, "Of the liquid", D::mass_flow, non_negative},
      {"liquid_volume_flow", optional, "At the inlet", D::volume_flow, non_negative},
      {"gas_fraction", optional, "The gas share of the volume flow", D::none, fraction},
      {"void_fraction", optional, "The gas share of the cross-section, by the first element's slip",
       D::none, fraction},
      {"quality", optional, "The gas share of the mass flow", D::none, fraction},
      {"lockhart_martinelli", optional, "(ṁ_l/ṁ_g) √(ρ_g/ρ_l)", D::none, non_negative},
  };
  return keys;
}

const Key& key_of(Condition condition) {
  return condition_keys()[condition == Condition::outlet_pressure
                              ? 0
                              : static_cast<std::size_t>(condition)];
}

std::vector<Condition> Boundary::flow_conditions() const {
  std::vector<Condition> stated;
  for (std::size_t i = 0; i < values_.size(); ++i) {
    const auto c = static_cast<Condition>(i);
    if (has(c) && (is_rate(c) || is_composition(c))) stated.push_back(c);
  }
  return stated;
}

void Boundary::make_room_for(std::span<const Condition> coming) {
  using enum Condition;
  const auto comes = [&](Condition c) { return std::ranges::find(coming, c) != coming.end(); };
  const auto drop_first = [&](auto replaced) {
    const std::vector<Condition> stated = flow_conditions();
    const auto found =
        std::ranges::find_if(stated, [&](Condition old) { return !comes(old) && replaced(old); });
    if (found != stated.end()) (*this)[*found] = not_a_number;
    return found != stated.end();
  };
  for (const Condition c : coming) {
    if (has(c)) continue;
    (*this)[c] = 0;
    if (!is_rate(c) && !is_composition(c)) continue;
    if (drop_first([&](Condition old) { return sort_of(old) == sort_of(c); }) ||
        flow_conditions().size() <= 2)
      continue;
    if (!drop_first(is_rate)) drop_first(is_composition);
  }
  if (has_both_pressures() && flow_conditions().size() == 2) {
    if (!comes(outlet_pressure)) {
      (*this)[outlet_pressure] = not_a_number;
    } else if (!comes(pressure)) {
      (*this)[pressure] = not_a_number;
    } else {
      drop_first(is_rate);
    }
  }
}

void Boundary::check() const {
  const std::vector<Condition> stated = flow_conditions();
  std::vector<std::string_view> names;
  names.reserve(stated.size());
  for (const Condition c : stated) names.push_back(key_of(c).name);
  const std::string found = stated.empty() ? "none" : fmt::format("{}", fmt::join(names, ", "));
  if (!has(Condition::pressure) && !has(Condition::outlet_pressure)) {
    throw InputError("inlet.pressure", "is missing; give it, or outlet.pressure, or both");
  }
  if (has_both_pressures()) {
    if (stated.size() == 1 && stated[0] != Condition::mass_flow) return;
    throw InputError("inlet",
                     "with both end pressures the flow is solved for, so give only a composition "
                     "such as gas_fraction, or the flow of one of two phases; found " +
                         found);
  }
  if (stated.size() != 2 || sort_of(stated[0]) == sort_of(stated[1])) {
    throw InputError(
        "inlet",
        "two independent values fix the flow, such as mass_flow and gas_fraction; found " + found);
  }
}

std::string words_for(Condition condition) {
  if (condition == Condition::outlet_pressure) return "outlet pressure";
  std::string words(key_of(condition).name);
  std::ranges::replace(words, '_', ' ');
  return words;
}

Condition solved_flow(const Boundary& boundary) {
  using enum Condition;
  if (boundary.has(gas_mass_flow) || boundary.has(gas_standard_volume_flow))
    return liquid_mass_flow;
  return boundary.has(liquid_mass_flow) || boundary.has(liquid_volume_flow) ? gas_mass_flow
                                                                            : mass_flow;
}

}  // namespace dptrain

// The pages that describe a sized meter: its specification, limits and performance.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "closure/catalogue.hpp"
#include "closure/fluids/gas.hpp"
#include "closure/fluids/liquid.hpp"
#include "output/pages/results.hpp"

namespace dptrain {
namespace {

using enum Dimension;

std::string describe(const Values& values, const Keys& keys, Display d) {
  d.chosen.try_emplace(length, DisplayUnit{"mm", 1e-3});
  std::vector<std::string> parts;
  for (const Key& key : keys) {
    if (values.contains(key.name))
      parts.push_back(fmt::format("{} {}", in_words(key.name),
                                  d.show(value_or(values, key.name), key.dimension)));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string describe(const Choices& choices) {
  std::vector<std::string> parts;
  for (const auto& [kind, choice] : choices)
    parts.push_back(fmt::format("{} {}", name_of(kind), choice.model->name));
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string describe(const Uncertainty& uncertainty, Dimension dimension, const Display& d) {
  std::vector<std::string> parts;
  if (uncertainty.absolute > 0)
    parts.push_back(d.show(uncertainty.absolute, difference_of(dimension)));
  if (uncertainty.of_reading > 0) parts.push_back(percent(uncertainty.of_reading) + " of reading");
  if (uncertainty.of_range > 0) parts.push_back(percent(uncertainty.of_range) + " of range");
  return parts.empty() ? "taken as exact" : fmt::format("{}", fmt::join(parts, " and "));
}

}  // namespace

Page page_of(const Design& design, const Assessment& assessment, const Display& display) {
  const Display d = display.for_flow(assessment.grid.worst("mass_flow"));
  Page page;
  if (!design.parameters.empty()) {
    TextTable chosen{{{"", ""}}};
    for (const Parameter& p : design.parameters)
      chosen.rows.push_back({p.name(), d.show(p.get(design.sized), p.key().dimension)});
    append(page, {Title{design.is_feasible() ? "Best of " + std::to_string(design.designs_tried) +
                                                   " designs for " + design.sized.sizing.minimize
                                             : "Nearest design"},
                  chosen});
  }
  TextTable spread{
      {{"", "typical", "worst", d.heading("at mass flow", mass_flow), "and gas fraction"}}};
  std::vector<Statistic> statistics = assessment.statistics;
  std::ranges::stable_partition(statistics,
                                [](const Statistic& s) { return s.name.ends_with("_total_sd"); });
  for (const Statistic& s : statistics) {
    if (s.name.ends_with("flow_total_sd")) continue;  // its share of the flow is shown
    spread.rows.push_back({d.heading(s.name, s.dimension), d.number(s.typical, s.dimension, 3),
                           d.number(s.worst, s.dimension, 3), d.number(s.mass_flow, mass_flow),
                           d.number(s.gas_fraction, none, 3)});
  }
  std::vector<std::string> shares;
  shares.reserve(assessment.shares.size());
  for (const auto& [name, share] : assessment.shares)
    shares.push_back(fmt::format("{} {}", percent(share, 2), in_words(name)));
  TextTable limits{{{"", "limit", "worst", ""}}};
  for (const LimitCheck& c : design.limits)
    limits.rows.push_back({d.heading(c.name, c.dimension), d.number(c.limit, c.dimension),
                           d.number(c.value, c.dimension), c.is_met() ? "met" : "NOT MET"});
  TextTable sensors{
      {{"", d.heading("lowest", pressure_difference), d.heading("highest", pressure_difference),
        "share of flow variance", "of gas fraction variance"}}};
  for (const SensorNeed& s : assessment.sensors) {
    sensors.rows.push_back({s.name, d.number(s.readings.low, pressure_difference),
                            d.number(s.readings.high, pressure_difference), percent(s.shares[0], 2),
                            percent(s.shares[1], 2)});
  }
  TextTable closures{
      {{"true slip", "flow, typical", "worst", "gas fraction, typical", "worst", "unsolved"}}};
  for (const ClosureError& e : assessment.closures) {
    closures.rows.push_back({e.slip, percent(e.mass_flow.typical, 2), percent(e.mass_flow.worst, 2),
                             d.number(e.gas_fraction.typical, none, 2),
                             d.number(e.gas_fraction.worst, none, 2),
                             percent(e.unsolved_share, 2)});
  }
  append(page, page_of(assessment.grid.errors));
  append(page, {Title{"Over the envelope"}, spread,
                Paragraph{fmt::format("Of the envelope: {}.", fmt::join(shares, ", "))},
                Title{"Limits"}, limits, Title{"Sensors"}, sensors});
  if (assessment.uses_slip)
    append(page, {Title{"Error if another slip closure is the true one"}, closures});
  return page;
}

std::string refusal_of(const Design& design, const Display& display) {
  std::vector<std::string> parts;
  for (const LimitCheck& c : design.limits) {
    if (c.is_met()) continue;
    if (c.name == "folds") {
      parts.emplace_back("no_fold binds, and must be dropped");
    } else if (std::isnan(c.value)) {
      parts.push_back(c.name + " cannot be judged, since no flow of the envelope passes");
    } else {
      parts.push_back(fmt::format(
          "{} binds, and must give by {}, from {} to {}", c.name, percent(c.value / c.limit - 1),
          display.show(c.limit, c.dimension), display.show(c.value, c.dimension)));
    }
  }
  return fmt::format(
      "{}: {}",
      design.parameters.empty() ? "the train breaks its limits" : "no design meets the limits",
      fmt::join(parts, "; "));
}

Page specification_of(const Case& c, const Display& display) {
  TextTable train{{{"element", "type", "dimensions", "own models"}}};
  for (const ElementSpec& e : c.train)
    train.rows.push_back({e.name, in_words(e.type->name), describe(e.values, e.type->keys, display),
                          describe(e.choices)});
  TextTable basis{
      {{"", ""},
       {"gas", c.gas.name + " " + describe(c.gas.values, gas_keys(), display)},
       {"liquid", c.liquid.name + " " + describe(c.liquid.values, liquid_keys(), display)},
       {"models", describe(c.model)},
       {"temperature", display.show(c.boundary[Condition::temperature], temperature, 5)}}};
  if (c.boundary.has(Condition::pressure))
    basis.rows.push_back(
        {"inlet pressure", display.show(c.boundary[Condition::pressure], pressure)});
  if (c.boundary.has(Condition::outlet_pressure))
    basis.rows.push_back(
        {"outlet pressure", display.show(c.boundary[Condition::outlet_pressure], pressure)});
  for (const auto& [name, range] : c.envelope) {
    const Dimension dimension = Parameter(c, name).key().dimension;
    basis.rows.push_back(
        {in_words(name), fmt::format("{} to {}", display.number(range.low, dimension),
                                     display.show(range.high, dimension))});
  }
  for (const Sensor& s : c.sensors) {
    basis.rows.push_back(
        {s.name, fmt::format("{}{}; {}", s.from, s.is_absolute() ? "" : " less " + s.to,
                             s.states_error() && !s.uncertainty.stated()
                                 ? "no bias"
                                 : describe(s.uncertainty, pressure, display))});
    if (s.noise.stated())
      basis.rows.back().back() += "; noise " + describe(s.noise, pressure, display);
  }
  for (const auto& [name, uncertainty] : c.uncertainties)
    basis.rows.push_back(
        {name,
         "uncertain by " + describe(uncertainty, Parameter(c, name).key().dimension, display)});
  return {
      Title{"Dimensions"}, train, Title{"Assumptions"}, basis,
      Paragraph{"The flow is steady and one-dimensional, with no change of phase. "
                "Uncertainties are one standard deviation, from the sensors and parameters "
                "above. Only the total ones add the error of the models and of any calibration."}};
}

}  // namespace dptrain

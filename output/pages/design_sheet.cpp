// The pages that describe a sized meter: its limits and performance.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "output/pages/design_pages.hpp"

namespace dptrain {
namespace {

using enum Dimension;

/// A limit or a statistic in words.
std::string quantity_text(std::string_view name) {
  static const std::map<std::string_view, std::string_view> words{
      {"critical_fraction", "share of the choking flow"},
      {"sensor_range", "share of a transmitter's range"},
      {"error_over_target", "error over its target"}};
  if (words.contains(name)) return std::string(words.at(name));
  for (const std::string_view ending : {"_relative_total_sd", "_total_sd", "_relative_sd", "_sd"}) {
    if (!name.ends_with(ending)) continue;
    const std::string quantity = in_words(name.substr(0, name.size() - ending.size()));
    return ending.ends_with("_total_sd")
               ? "total deviation of the " + quantity
               : fmt::format("{}deviation of the {}, with an exact model",
                             ending == "_relative_sd" ? "relative " : "", quantity);
  }
  return in_words(name);
}

/// Its value, with its unit. A deviation that passes all that could be known is not given.
std::string value_text(std::string_view name, double value, Dimension dimension, const Display& d,
                       double whole = infinity) {
  const bool is_share = name.find("_relative_") != std::string_view::npos;
  if (value >= (is_share || name.starts_with("gas_fraction_") ? measurable_error : whole))
    return "not measurable";
  if (is_share || name == "critical_fraction" || name == "sensor_range") return percent(value);
  return d.show(value, dimension, 3);
}

}  // namespace

Page page_of(const Design& design, const Assessment& assessment, const Display& display) {
  const double highest_flow = assessment.grid.worst("mass_flow");
  const double highest_density =
      Rig(design.sized)
          .liquid.at(atmosphere, design.sized.boundary[Condition::temperature])
          .density;
  const Display d = display.for_flow(highest_flow);
  Page page;
  if (!design.parameters.empty()) {
    TextTable chosen{{{"", ""}}};
    for (const Parameter& p : design.parameters)
      chosen.rows.push_back(
          {parameter_text(p.name()), d.show(p.get(design.sized), p.key().dimension)});
    append(page, {Title{design.is_feasible() ? "Best of " + std::to_string(design.designs_tried) +
                                                   " designs for the least " +
                                                   quantity_text(design.sized.sizing.minimize)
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
    const auto text = [&](double value) {
      if (s.name == "density_sd" && value > highest_density) value = infinity;
      return value_text(s.name, value, s.dimension, d,
                        s.name == "mass_flow_sd" ? highest_flow : infinity);
    };
    spread.rows.push_back({quantity_text(s.name), text(s.typical), text(s.worst),
                           d.number(s.mass_flow, mass_flow), d.number(s.gas_fraction, none, 3)});
  }
  std::vector<std::string> shares;
  shares.reserve(assessment.shares.size());
  for (const auto& [name, share] : assessment.shares)
    shares.push_back(fmt::format("{} {}", percent(share, 2), in_words(name)));
  TextTable limits{{{"", "limit", "worst", ""}}};
  for (const LimitCheck& c : design.limits)
    limits.rows.push_back({quantity_text(c.name), value_text(c.name, c.limit, c.dimension, d),
                           value_text(c.name, c.value, c.dimension, d),
                           c.is_met() ? "met" : "NOT MET"});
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
  append(page, {Title{"Standard deviations and loss over the envelope, as the case stands"}, spread,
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

}  // namespace dptrain

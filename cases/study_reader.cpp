// Reads the sections that name parameters: envelope, map, uncertainty, unknowns and sizing.

#include <algorithm>

#include "cases/error_sections.hpp"
#include "solver/design/forecast.hpp"
#include "solver/design/sizing.hpp"

namespace dptrain {
namespace {

/// Runs `step`, and reports the first problem that it throws as one of this field.
template <class Step>
auto blaming(const Field& field, Step step) {
  try {
    return step();
  } catch (const InputError& error) {
    field.refuse(error.problems().front().message);
  }
}

/// Calls `read` for each member of a section, with the parameter that its key names.
void for_parameters(const Field& root, const std::string& section, const Case& c,
                    const std::function<void(const Field&, const Parameter&)>& read) {
  root.if_present(section, [&](const Field& field) {
    for (const Field& member : field.members())
      member.attempt(
          [&] { read(member, blaming(member, [&] { return Parameter(c, member.key()); })); });
  });
}

Axis listed_axis(const Field& field, const Parameter& parameter) {
  Axis axis{parameter.name()};
  for (const Field& item : field.items()) axis.listed.push_back(item.quantity(parameter.key()));
  if (axis.listed.empty()) field.refuse("needs at least one value");
  axis.points = axis.listed.size();
  axis.range = {std::ranges::min(axis.listed), std::ranges::max(axis.listed)};
  return axis;
}

Axis read_axis(const Field& field, const Parameter& parameter) {
  if (field.json().is_array()) return listed_axis(field, parameter);
  if (field.has("values")) {
    field.allow_only({"values"});
    return listed_axis(field["values"], parameter);
  }
  field.allow_only({"from", "to", "points", "spacing"});
  Axis axis{parameter.name(),
            {field["from"].quantity(parameter.key()), field["to"].quantity(parameter.key())},
            default_axis_points};
  if (field.has("points")) {
    const Json& points = field["points"].json();
    if (!points.is_number() || points < 1 || points > most_map_points ||
        points != std::round(points.get<double>()))
      field["points"].refuse("must be a whole number from 1 to 10⁹");
    axis.points = points.get<std::size_t>();
  }
  if (field.has("spacing")) {
    axis.logarithmic = same_name(field["spacing"].text(), "log");
    if (!axis.logarithmic && !same_name(field["spacing"].text(), "linear"))
      field["spacing"].refuse(R"(must be "linear" or "log")");
    if (axis.logarithmic && (axis.range.low <= 0 || axis.range.high <= 0))
      field.refuse("log spacing needs both ends above 0");
  }
  return axis;
}

void read_envelope(const Field& root, Case& c) {
  const bool read = root.attempt([&] {
    for_parameters(root, "envelope", c, [&](const Field& field, const Parameter& parameter) {
      if (!parameter.is_flow())
        field.refuse("an envelope ranges over the flow alone, such as mass_flow and gas_fraction");
      c.envelope.push_back({parameter.name(), field.interval(parameter.key())});
    });
  });
  if (!read || c.envelope.empty()) return;
  const double quality = implied_quality(root.json());
  if (c.envelope.size() == 1 && !std::isnan(quality))
    c.envelope.push_back({"gas_fraction", {quality, quality}});
  root.attempt([&] {
    if (c.envelope.size() != 2 || Parameter(c, c.envelope[0].name).is_composition())
      std::ranges::reverse(c.envelope);
    Boundary corner;
    corner[Condition::pressure] = atmosphere;
    for (const Parameter& parameter : parameters_of(c, c.envelope))
      corner[parameter.condition().value_or(Condition::pressure)] = 1;
    blaming(root["envelope"], [&] { corner.check(); });
  });
}

void read_sizing(const Field& field, Case& c) {
  Sizing& sizing = c.sizing;
  field.allow_only({"vary", "limits", "minimize", "target", "calibration", "reference"});
  for_parameters(field, "vary", c, [&](const Field& member, const Parameter& parameter) {
    if (parameter.is_flow()) member.refuse("the flow is set by the envelope, and cannot be varied");
    const bool is_range = member.json().is_array() && member.json().size() == 2;
    sizing.vary.push_back(
        is_range ? Axis{parameter.name(), member.interval(parameter.key())}
                 : listed_axis(member.has("values") ? member["values"] : member, parameter));
  });
  field.if_present("limits", [&](const Field& limits) {
    sizing.limits = limits.values(limit_keys(), {"no_fold", "sensor_range"});
    limits.if_present("no_fold", [&](const Field& f) { sizing.no_fold = f.flag(); });
    limits.if_present("sensor_range",
                      [&](const Field& f) { sizing.within_sensor_range = f.flag(); });
  });
  field.if_present("target",
                   [&](const Field& target) { sizing.target = target.values(target_keys()); });
  field.if_present("reference", [&](const Field& errors) {
    sizing.reference = errors.values(reference_keys());
  });
  field.if_present("calibration", [&](const Field& stage) {
    sizing.calibration = stage_named(stage.text(), stage.place());
  });
  sizing.minimize = default_goal(c);
  field.if_present("minimize", [&](const Field& goal) {
    sizing.minimize = require_named(limit_keys(), goal.text(), goal.place(), "goal").name;
  });
}

}  // namespace

void read_study(const Field& root, Case& c) {
  read_envelope(root, c);
  for_parameters(root, "map", c, [&](const Field& field, const Parameter& parameter) {
    c.map.push_back(read_axis(field, parameter));
  });
  root.if_present("map", [&](const Field& /*unused*/) { point_count(c.map); });
  for_parameters(root, "uncertainty", c, [&](const Field& field, const Parameter& parameter) {
    c.uncertainties.push_back(
        {parameter.name(), read_tolerance(field, difference_of(parameter.key().dimension))});
  });
  for_parameters(root, "unknowns", c, [&](const Field& field, const Parameter& parameter) {
    if (parameter.is_flow()) field.refuse("the flow is unknown already; its range is the envelope");
    c.unknowns.push_back({parameter.name(), field.interval(parameter.key())});
    if (c.unknowns.back().range.width() == 0) field.refuse("needs a range to search");
  });
  root.if_present("sizing", [&](const Field& field) { read_sizing(field, c); });
}

}  // namespace dptrain

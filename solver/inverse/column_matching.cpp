// A column named after a sensor is a reading, and one named after a parameter is a setting. If the
// sensors are too few for the flow, a column or the case supplies what is missing. A parameter with
// an uncertainty becomes a setting too, at the case's value, so that the search can vary it.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/error.hpp"
#include "solver/inverse/invert.hpp"

namespace dptrain {

std::string_view without_true(std::string_view column) {
  return column.substr(folded(column).starts_with("true_") ? 5 : 0);
}

Binding::Binding(const Case& c, const std::vector<std::string>& columns, bool flow_is_known)
    : case_(c) {
  const auto column_of = [&](std::string_view name) -> std::optional<std::size_t> {
    const auto found = std::ranges::find(columns, folded(name), folded);
    return found == columns.end() ? std::nullopt
                                  : std::optional<std::size_t>(found - columns.begin());
  };
  case_.sensors.clear();
  std::vector<std::string> absent;
  for (const Sensor& sensor : c.sensors) {
    const auto column = column_of(sensor.name);
    if (!column) absent.push_back(sensor.name);
    if (!column) continue;
    case_.sensors.push_back(sensor);
    reading_columns_.push_back(*column);
    if (!fluctuation_column_) fluctuation_column_ = column_of(sensor.name + "_std");
  }
  if (find_named(c.sensors, "samples") == nullptr) samples_column_ = column_of("samples");
  if (find_named(c.sensors, no_flow_name) == nullptr) no_flow_column_ = column_of(no_flow_name);
  if (c.sensors.empty()) throw InputError("sensors", "the case has none");
  if (case_.sensors.empty())
    throw InputError(
        "",
        fmt::format("no column is named after a sensor ({}); name one with --column SENSOR=HEADER",
                    fmt::join(absent, ", ")));

  std::vector<std::size_t> plain_flows;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const bool is_reading = find_named(c.sensors, columns[i]) != nullptr;
    const auto parameter =
        is_reading ? std::nullopt
                   : Parameter::find(case_, flow_is_known ? without_true(columns[i]) : columns[i]);
    if (!parameter) continue;
    if (parameter->is_flow() && !flow_is_known && columns[i].find('.') == std::string::npos) {
      plain_flows.push_back(i);
    } else {
      add_setting(*parameter, i);
    }
  }
  std::erase_if(case_.unknowns, [&](const NamedInterval& unknown) {
    return find_parameter(settings_, unknown.name) != nullptr;
  });
  if (flow_is_known) return;
  if (!absent.empty())
    notes_.push_back(fmt::format("there are no readings for {}", fmt::join(absent, ", ")));
  complete_flow(columns, plain_flows);
  for (const ParameterUncertainty& uncertain : c.uncertainties) {
    const auto parameter = Parameter::find(case_, uncertain.name);
    if (!parameter || parameter->is_flow() ||
        find_parameter(settings_, uncertain.name) != nullptr ||
        find_named(case_.unknowns, uncertain.name) != nullptr)
      continue;
    if (parameter->condition() && parameter->key().name == "pressure" &&
        std::ranges::any_of(case_.sensors, &Sensor::is_absolute))
      continue;
    if (std::isnan(parameter->get(case_)))
      throw InputError("uncertainty." + uncertain.name,
                       "the case gives it no value to be uncertain about");
    add_setting(*parameter, {});
  }
}

void Binding::add_setting(Parameter parameter, std::optional<std::size_t> column) {
  settings_.push_back(std::move(parameter));
  setting_columns_.push_back(column);
}

void Binding::complete_flow(const std::vector<std::string>& columns,
                            const std::vector<std::size_t>& plain_flows) {
  if (!case_.has_both_phases()) {
    if (std::ranges::any_of(settings_, &Parameter::is_composition)) return;
    const Parameter quality(case_, "quality");
    quality.set(case_, case_.gas.is_absent() ? 0 : 1);
    return add_setting(quality, {});
  }
  if (!needs_known_composition(case_.sensors) ||
      std::ranges::any_of(settings_, &Parameter::is_flow))
    return;
  for (const bool composition : {true, false}) {
    for (const std::size_t column : plain_flows) {
      const Parameter parameter(case_, columns[column]);
      if (parameter.is_composition() == composition) return add_setting(parameter, column);
    }
  }
  // A forgotten column must not turn a two-sensor meter into one that assumes its answer.
  if (!notes_.empty())
    throw InputError("", notes_.front() +
                             "; name the column with --column SENSOR=HEADER, or add one for a "
                             "known quality or gas_fraction");
  const Parameter stated(case_, key_of(case_.boundary.flow_conditions().back()).name);
  add_setting(stated, {});
  notes_.push_back(fmt::format("with one differential, {} is taken to be the case's {:.6g}",
                               stated.name(), stated.get(case_)));
}

Observations Binding::observe(const Frame& rows) const {
  Observations observed;
  for (const std::size_t column : reading_columns_) {
    const double range = case_.sensors[observed.readings.size()].range();
    std::ranges::replace_if(
        observed.readings.emplace_back(rows[column]).numbers,
        [range](double x) { return abs(x) >= range; }, not_a_number);
  }
  for (std::size_t i = 0; i < settings_.size(); ++i) {
    const auto column = setting_columns_[i];
    observed.settings.push_back(
        {settings_[i].name(), settings_[i].key().dimension,
         column ? rows[*column].numbers : std::vector(row_count(rows), settings_[i].get(case_))});
  }
  if (fluctuation_column_) observed.fluctuation = rows[*fluctuation_column_].numbers;
  if (samples_column_) observed.samples = rows[*samples_column_].numbers;
  if (no_flow_column_) observed.no_flow = rows[*no_flow_column_].numbers;
  return observed;
}

std::vector<std::string> Binding::faults(const Frame& rows, std::size_t row) const {
  std::vector<std::string> found;
  for (std::size_t i = 0; i < reading_columns_.size(); ++i) {
    const double reading = rows[reading_columns_[i]].numbers[row];
    if (!(abs(reading) < case_.sensors[i].range()))
      found.push_back((std::isfinite(reading) ? "saturated:" : "unreadable:") +
                      case_.sensors[i].name);
  }
  for (std::size_t i = 0; i < settings_.size(); ++i) {
    const auto column = setting_columns_[i];
    if (!column || settings_[i].key().allowed.contains(rows[*column].numbers[row])) continue;
    found.push_back((std::isnan(rows[*column].numbers[row]) ? "unreadable:" : "impossible:") +
                    settings_[i].name());
  }
  return found;
}

}  // namespace dptrain

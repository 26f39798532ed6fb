#include "jobs/written_units.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "cases/units.hpp"

namespace dptrain {
namespace {

/// Of a quantity, or of the end of a range or a list.
std::string unit_written_in(const Json& value) {
  if (value.is_array() && !value.empty()) return unit_written_in(value.back());
  if (value.is_object()) return unit_written_in(value.value("to", Json()));
  return value.is_string() ? std::string(split_quantity(value.get_ref<const std::string&>()).second)
                           : "";
}

void adopt_section(Display& display, const CaseFile& file, const char* section,
                   const char* prefix = "") {
  const Json values = file.document.json.value(section, Json::object());
  for (const auto& item : values.items()) {
    if (const std::optional<Parameter> parameter = Parameter::find(file.value, prefix + item.key()))
      adopt_unit(display, unit_written_in(item.value()), parameter->key().dimension);
  }
}

std::string unit_of_longest_part(const CaseFile& file) {
  std::pair<double, std::string> longest{0, ""};
  const Json& train = file.document.json.at("train");
  for (std::size_t i = 0; i < file.value.train.size(); ++i) {
    const ElementSpec& element = file.value.train[i];
    for (const auto& item : train.at(i).items()) {
      const Key* key = find_named(element.type->keys, item.key());
      if (key != nullptr && key->dimension == Dimension::length)
        longest = std::max(longest,
                           {value_or(element.values, key->name, 0), unit_written_in(item.value())});
    }
  }
  return longest.second;
}

}  // namespace

void adopt_unit(Display& display, std::string_view symbol, Dimension dimension) {
  const std::optional<Unit> unit = find_unit(symbol, dimension);
  if (unit && !symbol.empty() && dimension != Dimension::none)
    display.chosen.try_emplace(dimension, DisplayUnit{unit->symbol, unit->scale, unit->offset});
}

void adopt_duty_units(Display& display, const CaseFile& file) {
  adopt_section(display, file, "envelope");
  adopt_section(display, file, "inlet");
}

Display with_volume_units(Display display, const CaseFile& file) {
  Display duty = display;
  adopt_duty_units(duty, file);
  adopt_unit(duty, "m3/h", Dimension::volume_flow);
  adopt_unit(
      duty,
      folded(duty.chosen.at(Dimension::volume_flow).symbol).starts_with("b") ? "Mscf/d" : "Sm3/h",
      Dimension::standard_volume_flow);
  for (const Dimension dimension : {Dimension::volume_flow, Dimension::standard_volume_flow})
    display.chosen[dimension] = duty.chosen.at(dimension);
  return display;
}

void adopt_case_units(Display& display, const CaseFile& file) {
  adopt_duty_units(display, file);
  adopt_section(display, file, "outlet", "outlet.");
  adopt_section(display, file, "map");
  adopt_unit(display, unit_of_longest_part(file), Dimension::length);
  const Json sensors = file.document.json.value("sensors", Json::array());
  for (std::size_t k = 0; k < file.value.sensors.size(); ++k)
    adopt_unit(display, unit_written_in(sensors.at(k).value("range", Json())),
               file.value.sensors[k].dimension());
  const auto pressure = display.chosen.find(Dimension::pressure);
  if (pressure == display.chosen.end()) return;
  // A differential has no gauge.
  const std::vector<Unit>& differences = units_of(Dimension::pressure_difference);
  const auto same = std::ranges::find(differences, pressure->second.scale, &Unit::scale);
  if (same != differences.end()) adopt_unit(display, same->symbol, Dimension::pressure_difference);
}

}  // namespace dptrain

#include "solver/flow/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "closure/pattern.hpp"

namespace dptrain {
namespace {

bool uses_friction_closure(const Element& element) {
  return std::ranges::any_of(element.segments, [](const Segment& segment) {
    const auto* duct = std::get_if<Duct>(&segment);
    return duct != nullptr && std::isnan(duct->darcy_friction);
  });
}

void check_fluids(const Case& c, const Rig& rig, const Stream<double>& stream,
                  const Mixture<double>& m, double temperature, WarningList& list) {
  const auto check = [&](Kind kind, const FluidSpec& fluid) {
    if (fluid.name.empty()) return;
    Values quantities = fluid.values;
    quantities.insert({{"pressure", m.pressure}, {"temperature", temperature}});
    list.add(excursions(*choose(kind, fluid.name).model, quantities));
  };
  if (stream.quality < 1) check(Kind::liquid, c.liquid);
  if (stream.quality == 0) return;
  check(Kind::gas, c.gas);
  if (m.pressure > rig.gas.saturation_pressure(temperature)) {
    list.add(
        {"condensation",
         fmt::format(
             "the gas would condense at {:.4g} Pa and {:.4g} K; a change of phase is not modelled",
             m.pressure, temperature)});
  }
}

void check_closures(const Element& element, const Mixture<double>& m, WarningList& list) {
  if (m.mass_flux == 0) return;
  const bool has_friction = uses_friction_closure(element);
  const Values quantities = quantities_of(m);
  if (has_friction) list.add(excursions(*element.closures.wall.model, quantities), element.name);
  if (m.quality == 0 || m.quality == 1) return;
  const Pattern pattern = flow_pattern(m);
  const auto check = [&](const Model& model) {
    list.add(excursions(model, quantities), element.name);
    if (!model.mixed_flow || !is_separated(pattern)) return;
    list.add(
        {"pattern", fmt::format("{}: the flow pattern is {}, but the {} {} assumes mixed flow",
                                element.name, name_of(pattern), model.name, name_of(model.kind))});
  };
  if (!element.correlated) check(*element.closures.slip.model);
  if (has_friction) check(*element.closures.friction.model);
}

void check_meter(const Case& c, const Element& element, const Mixture<double>& m,
                 const March& march, std::size_t tap, WarningList& list) {
  if (m.mass_flux == 0 || (!element.correlated && element.validity.empty())) return;
  Values quantities = quantities_of(m);
  quantities["beta"] = element.beta;
  if (!element.correlated)
    return list.add(excursions(element.standard, element.validity, quantities), element.name);
  const auto used = std::ranges::find(march.meters, march.taps[tap].element,
                                      [](const auto& meter) { return meter.first; });
  if (used == march.meters.end()) return;
  Values own = quantities_of(used->second);
  own.merge(quantities);
  const Choice& correlation = element.correlated->correlation;
  const Model& model = *correlation.model;
  list.add(excursions(model, own), element.name);
  if (element.has_throat() && m.quality > 0 && tap + 1 < march.taps.size()) {
    const double ratio = (march.stream.pressure - march.taps[tap + 1].station.drop) / m.pressure;
    list.add(excursions("ISO 5167's expansibility", {{"pressure_ratio", {0.75, infinity}}},
                        {{"pressure_ratio", ratio}}),
             element.name);
  }
  if (model.meter != c.train[march.taps[tap].element].type->meter) {
    list.add({element.name + " meter",
              fmt::format("{}: the {} correlation was made for another kind of meter ({})",
                          element.name, model.name, name_of(model.meter))});
  }
  if (model.name == "iso_11583" && c.liquid.name == "water" && correlation.constants[0] == 1) {
    list.add(
        {"iso water",
         element.name + ": iso_11583 has h = 1, for hydrocarbons; set h to 1.35 for cold water"});
  }
}

void check_sensors(const Case& c, const Rig& rig, const March& march, WarningList& list) {
  std::vector<double> drops = march.drops();
  for (std::size_t i = 0; i < c.sensors.size(); ++i) {
    const Sensor& sensor = c.sensors[i];
    const double reading = rig.probes[i].reading(march.stream.pressure, drops);
    if (abs(reading) > sensor.range()) {
      list.add(
          {sensor.name + " range", fmt::format("{} reads {:.4g} Pa, beyond its range of {:.4g} Pa",
                                               sensor.name, reading, sensor.range())});
    }
  }
}

}  // namespace

void WarningList::add(const Excursion& warning) {
  if (std::ranges::find(items_, warning.subject, &Excursion::subject) == items_.end())
    items_.push_back(warning);
}

void WarningList::add(const std::vector<Excursion>& warnings, const std::string& place) {
  for (const auto& [subject, message] : warnings)
    add({subject, place.empty() ? message : fmt::format("{}: {}", place, message)});
}

std::vector<std::string> WarningList::messages() const {
  std::vector<std::string> messages(items_.size());
  std::ranges::transform(items_, messages.begin(), &Excursion::message);
  return messages;
}

std::vector<Excursion> warnings_of(const Case& c, const Rig& rig, const March& march) {
  WarningList list;
  for (std::size_t i = 0; i < march.taps.size(); ++i) {
    const Sample& tap = march.taps[i];
    const Element& element = rig.elements[tap.element];
    const Mixture<double> m =
        Passage<double>(rig.gas, element, march.stream, tap.station.temperature)
            .mixture(tap.station);
    check_fluids(c, rig, march.stream, m, tap.station.temperature, list);
    check_closures(element, m, list);
    if (i == 0 || march.taps[i - 1].element != tap.element)
      check_meter(c, element, m, march, i, list);
  }
  if (march.passed()) check_sensors(c, rig, march, list);
  return list.items();
}

}  // namespace dptrain

#include "solver/run/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "closure/friction/friction.hpp"
#include "closure/patterns/pattern.hpp"
#include "closure/slip/slip.hpp"
#include "solver/run/element_warnings.hpp"
#include "solver/run/fluid_warnings.hpp"

namespace dptrain {
namespace {

void check_closures(const Element& element, const Mixture<double>& m, WarningList& list) {
  if (m.mass_flux < sqrt(tiny)) return;
  const bool has_friction = element.uses_friction_closure();
  const Values quantities = quantities_of(m);
  const Closures& closures = element.closures;
  const auto check_result = [&](const Choice& closure, const char* name, double value) {
    list.add(impossibilities(*closure.model, {{name, value}}), element.name);
  };
  if (has_friction) {
    list.add(excursions(*closures.wall.model, quantities), element.name);
    check_result(closures.wall, "darcy_friction",
                 darcy_friction(closures.wall, quantities.at("reynolds"),
                                quantities.at("relative_roughness")));
    check_result(closures.friction, "pressure_gradient", friction_gradient(closures.friction, m));
  }
  if (m.quality == 0 || m.quality == 1) return;
  const Pattern pattern = flow_pattern(m);
  const auto check = [&](const Model& model) {
    list.add(excursions(model, quantities), element.name);
    if (!model.mixed_flow || !is_separated(pattern)) return;
    list.add(
        {"pattern", fmt::format("{}: the flow pattern is {}, but the {} {} assumes mixed flow",
                                element.name, name_of(pattern), model.name, name_of(model.kind))});
  };
  check_result(closures.slip, "slip_ratio", slip_ratio(closures.slip, m));
  if (!element.correlated) check(*closures.slip.model);
  if (has_friction) check(*closures.friction.model);
}

void check_sensors(const Case& c, const Rig& rig, const March& march, WarningList& list) {
  std::vector<double> drops = march.drops();
  for (std::size_t i = 0; i < c.sensors.size(); ++i) {
    const Sensor& sensor = c.sensors[i];
    const Probe& probe = rig.probes[i];
    const double reading = probe.reading(march.stream.pressure, drops);
    // Taps are numbered in the order of the flow. A sensor may face upstream to read a recovery.
    if (probe.to && *probe.to < probe.from && drops[*probe.to] < drops[probe.from]) {
      list.add({sensor.name + " swapped",
                fmt::format(R"({} has a negative differential, and its "from" tap, {}, )"
                            R"(is downstream of its "to" tap, {}; are they swapped?)",
                            sensor.name, sensor.from, sensor.to)});
    }
    if (abs(reading) > sensor.range() && !is_low_range(sensor, c.sensors)) {
      list.add(
          {sensor.name + " range", fmt::format("{} reads {:.4g} Pa, beyond its range of {:.4g} Pa",
                                               sensor.name, reading, sensor.range())});
    }
  }
}

}  // namespace

std::vector<Excursion> warnings_of(const Case& c, const Rig& rig, const March& march) {
  const Plan plan(rig);
  WarningList list;
  for (std::size_t i = 0; i < march.taps.size(); ++i) {
    const Sample& tap = march.taps[i];
    const Element& element = rig.elements[tap.element];
    const Mixture<double> m =
        mixture_at(rig, element, march.stream, tap.station.temperature, tap.station);
    check_fluids(c, rig, march.stream, m, tap.station.temperature, list);
    check_closures(element, m, list);
    const ElementPlan& taps = plan.elements[tap.element];
    if (i == taps.inlet_tap) check_element(c, rig, march, taps, m, list);
  }
  check_phase_change(c, rig, march, list);
  if (march.passed()) {
    check_assumptions(c, rig, march, list);
    check_sensors(c, rig, march, list);
  }
  return list.items();
}

}  // namespace dptrain

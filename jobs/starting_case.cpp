// Makes a first case for a duty, in one of the standard layouts.

#include "jobs/layout_sizing.hpp"
#include "solver/design/sizing.hpp"

namespace dptrain {
namespace {

/// A varied range runs from a tenth of the first to ten times it.
constexpr double range_reach = 10;

/// The narrowest that keeps within the loss and well short of choking.
double narrowest_bore(const Layout& layout, const DesignBasis& basis) {
  Interval bores{1e-4, 5};
  bool found = false;
  while (bores.high > 1.005 * bores.low) {
    const double bore = sqrt(bores.low * bores.high);
    const Case c = read_case({layout_case(layout, basis, bore, Parts::any), "the duty"}).value;
    const Survey grid = survey(without_model_error(c), 3);
    const bool fits = grid.worst("critical_fraction") < 0.85 &&
                      grid.worst("pressure_loss") < 0.95 * c.sizing.limits.at("pressure_loss");
    (fits ? bores.high : bores.low) = bore;
    found = found || fits;
  }
  if (!found) throw NoAnswer("no bore up to 5 m passes this duty within its pressure loss");
  return bores.high;
}

void vary_ranges(const Case& c, Json& json) {
  for (const Sensor& sensor : c.sensors) {
    if (is_low_range(sensor, c.sensors)) continue;
    Json& list = json["sizing"]["vary"][sensor.name + ".range"]["values"];
    double range = transmitter_range(sensor.range() / range_reach);
    while (range <= range_reach * sensor.range()) {
      list.push_back(range_text(range));
      range = transmitter_range(std::nextafter(range, infinity));
    }
  }
}

}  // namespace

Json starting_case(const Duty& duty) {
  const Layout& layout = require_named(layouts(), duty.layout, "", "layout");
  const DesignBasis basis = basis_of(duty);
  Json json;
  if (basis.line) {
    const std::optional<SizedLayout> sized = size_layout(layout, basis, {});
    if (!sized)
      throw NoAnswer("no standard parts pass this duty in that line, within its pressure loss");
    json = sized->json;
  } else {
    json = layout_case(layout, basis, narrowest_bore(layout, basis), Parts::any);
  }
  Case c = read_case({json, "the duty"}).value;
  if (std::isfinite(c.sensors.front().range())) {
    c = fit_transmitters(std::move(c), search_points, Detail::rough, Engine::automatic).meter;
    write_transmitters(c, json);
    vary_ranges(c, json);
  }
  json["sizing"]["minimize"] = default_goal(c);
  return json;
}

}  // namespace dptrain

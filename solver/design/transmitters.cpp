#include "solver/design/transmitters.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "solver/design/parts.hpp"
#include "solver/design/response.hpp"

namespace dptrain {
namespace {

/// A low range any nearer to the main one would only dodge its headroom.
constexpr double least_range_ratio = 3.5;

/// The least reading under the case's own closures, and the greatest under any.
Interval span_of(const Response& response, const Sensor& sensor) {
  const Eigen::Index row = response.row_of(sensor);
  Interval span{infinity, 0};
  for (const PointResponse& point : response.points) {
    if (point.passes()) span.low = std::min(span.low, abs(point.closures.front().readings[row]));
    for (const Linearisation& linear : point.closures)
      span.high = std::max(span.high, abs(linear.readings[row]));
  }
  return span;
}

}  // namespace

FittedMeter fit_transmitters(Case c, std::size_t points, Detail detail, Engine engine) {
  const std::vector<Sensor> given = c.sensors;
  std::erase_if(c.sensors, [&](const Sensor& sensor) { return is_low_range(sensor, given); });
  const Response response(c, points, detail, engine);
  std::vector<Sensor> low_ranges;
  for (Sensor& sensor : c.sensors) {
    if (sensor.is_absolute()) continue;
    const Interval span = span_of(response, sensor);
    const double range = sensor.values["range"] = transmitter_range(range_headroom * span.high);
    // Halfway in ratio, the two have the same error at their least readings.
    Sensor low = sensor;
    low.name += "_low";
    low.values["range"] = transmitter_range(sqrt(range * std::min(span.low, range)));
    if (sensor.uncertainty.of_range + sensor.noise.of_range > 0 &&
        least_range_ratio * low.range() <= range && find_named(c.sensors, low.name) == nullptr)
      low_ranges.push_back(low);
  }
  const auto rated = [&](Case meter) {
    Forecast errors = forecast_from(response, meter);
    const Merit merit = merit_of(meter, errors);
    return FittedMeter{std::move(meter), std::move(errors), merit};
  };
  // Each alone, and then all: the worst flow may need them together.
  std::vector<std::span<const Sensor>> additions;
  additions.reserve(low_ranges.size() + 1);
  for (const Sensor& low : low_ranges) additions.emplace_back(&low, 1);
  if (low_ranges.size() > 1) additions.emplace_back(low_ranges);
  FittedMeter best = rated(c);
  for (const std::span<const Sensor> added : additions) {
    if (best.merit.rank == 0) break;
    Case meter = c;
    meter.sensors.insert(meter.sensors.end(), added.begin(), added.end());
    if (FittedMeter other = rated(std::move(meter)); other.merit < best.merit)
      best = std::move(other);
  }
  return best;
}

}  // namespace dptrain

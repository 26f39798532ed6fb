#include "solver/map/envelope.hpp"

namespace dptrain {

std::vector<Boundary> flows_at(Sweep& sweep, std::span<const double> points,
                               const SweepResults* results) {
  std::vector<Boundary> flows(points.size() / 2);
  for (std::size_t i = 0; i < flows.size(); ++i) {
    const double pressure = results != nullptr && results->ok(i)
                                ? results->points[i].inlet_pressure
                                : sweep.boundary().stated_pressure();
    const Stream<double> stream = sweep.stream_at(points.subspan(2 * i, 2), pressure);
    flows[i] = conditions_of(sweep.rig(), stream);
  }
  return flows;
}

std::vector<Boundary> envelope_corners(const Case& c) {
  const std::vector<Axis> axes = envelope_axes(c, 2);
  Sweep sweep(c, parameters_of(c, axes));
  return flows_at(sweep, grid_points(axes, 0, point_count(axes)), nullptr);
}

}  // namespace dptrain

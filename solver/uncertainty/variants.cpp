#include "solver/uncertainty/variants.hpp"

#include <Eigen/Core>
#include <algorithm>

#include "base/error.hpp"
#include "solver/case/calibration_record.hpp"

namespace dptrain::inverse {
namespace {

/// The case after a short step along a source, or against it if a limit is in the way. A parameter
/// that must be positive moves by a factor, since it was fitted by its logarithm.
Case shifted(const Case& c, const Source& source) {
  for (const double step : {deviation_step, -deviation_step}) {
    Eigen::VectorXd values = step * source.deviations;
    std::ranges::transform(
        source.parameters, values, values.begin(), [&](const Parameter& p, double change) {
          const double value = p.get(c);
          return p.key().allowed.low > 0 ? value * exp(change / value) : value + change;
        });
    if (std::optional<Case> moved = moved_case(c, source.parameters, values))
      return *std::move(moved);
  }
  throw InputError("calibration.covariance",
                   "takes a parameter out of its range within a hundredth of a standard deviation");
}

}  // namespace

Variants::Variants(const MeterModel& model, Engine engine)
    : range(model.source(), model.inputs()), stated(model.source().model_error) {
  const Case& c = model.source();
  if (!model.has_composition()) stated.gas_fraction = {};
  if (is_calibrated(c)) {
    is_tested = c.calibration.two_phase;
    for (const auto& [name, share] : c.calibration.scatter) {
      if (const Sensor* sensor = find_named(c.sensors, name))
        scatter.emplace_back(sensor - c.sensors.data(), share);
      if (name == "mass_flow")
        stated.mass_flow.of_reading = std::hypot(stated.mass_flow.of_reading, share);
    }
  }
  for (const Source& source : sources_of(c, model.inputs())) {
    // A stated one is a setting, whose value each row may give.
    if (source.origin != Source::Origin::stated)
      shifts.push_back({Variant(shifted(c, source), model.inputs(), engine), source.cause,
                        source.origin == Source::Origin::calibrated});
  }
  for (dptrain::Rival& rival : rivals_of(c))
    rivals.push_back(
        {Variant(std::move(rival.meter), model.inputs(), engine, rival.kind), rival.kind});
}

}  // namespace dptrain::inverse

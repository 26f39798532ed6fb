#include "solver/uncertainty/sources.hpp"

#include <Eigen/Core>
#include <algorithm>

#include "base/error.hpp"
#include "solver/case/calibration_record.hpp"

namespace dptrain::inverse {
namespace {

/// A parameter is taken to follow from those before it if they leave less than this of its
/// variance.
constexpr double least_variance_left = 1e-12;

/// The case after a short step along `deviations`, or against them if a limit is in the way. A
/// parameter that must be positive moves by a factor, since it was fitted by its logarithm.
Case shifted(const Case& c, const std::vector<Parameter>& parameters,
             const Eigen::VectorXd& deviations) {
  for (const double step : {probe_share, -probe_share}) {
    try {
      Case moved = c;
      for (std::size_t i = 0; i < parameters.size(); ++i) {
        const double value = parameters[i].get(c);
        const double change = step * deviations[static_cast<Eigen::Index>(i)];
        parameters[i].set(moved, parameters[i].key().allowed.low > 0 ? value * exp(change / value)
                                                                     : value + change);
      }
      static_cast<void>(Rig(moved));
      return moved;
    } catch (const InputError&) {
      continue;
    }
  }
  throw InputError("calibration.covariance",
                   "takes a parameter out of its range within a hundredth of a standard deviation");
}

/// Splits the covariance into independent errors, by Cholesky's method. The model's parameters come
/// first and the zeros last, so that an error that several share is put down to the first of them.
void add_covariance(const MeterModel& model, Engine engine, std::vector<Variants::Shift>& shifts) {
  const Case& c = model.source();
  const CalibrationRecord& record = c.calibration;
  std::vector<Parameter> parameters;
  std::vector<std::size_t> places;
  for (const Cause cause : {Cause::model, Cause::hardware, Cause::bias}) {
    for (std::size_t i = 0; i < record.parameters.size(); ++i) {
      const std::optional<Parameter> parameter = Parameter::find(c, record.parameters[i]);
      if (!parameter || cause_of(c, *parameter) != cause || parameter->overlaps_any(model.inputs()))
        continue;
      parameters.push_back(*parameter);
      places.push_back(i);
    }
  }
  const Eigen::MatrixXd covariance = covariance_among(record, places);
  Eigen::MatrixXd left = covariance;
  for (Eigen::Index i = 0; i < left.cols(); ++i) {
    if (!(left(i, i) > least_variance_left * covariance(i, i))) continue;
    const Eigen::VectorXd deviations = left.col(i) / sqrt(left(i, i));
    left -= deviations * deviations.transpose();
    shifts.push_back({Variant(model, shifted(c, parameters, deviations), engine),
                      cause_of(c, parameters[static_cast<std::size_t>(i)]), true});
  }
}

}  // namespace

Variant::Variant(const MeterModel& model, Case c, Engine engine, std::optional<Kind> replaced)
    : model_(&model) {
  std::vector<Parameter> inputs;
  for (std::size_t i = 0; i < model.inputs().size(); ++i) {
    if (replaced && is_constant_of(*replaced, model.inputs()[i])) continue;
    kept_.push_back(i);
    inputs.push_back(model.inputs()[i]);
  }
  sweep_ = std::make_unique<Sweep>(std::move(c), std::move(inputs), engine);
  sweep_->skip_choked();
}

std::span<const double> Variant::own_part(std::span<const double> points) {
  const std::size_t width = model_->inputs().size();
  if (kept_.size() == width) return points;
  points_.clear();
  for (std::size_t first = 0; first < points.size(); first += width) {
    for (const std::size_t i : kept_) points_.push_back(points[first + i]);
  }
  return points_;
}

const SweepResults& Variant::evaluate(std::span<const double> points) {
  return sweep_->evaluate(own_part(points));
}

Outputs Variant::outputs_at(std::span<const double> point, double inlet_pressure) {
  const Stream<double> stream = sweep_->stream_at(own_part(point), inlet_pressure);
  return model_->outputs_at(point, sweep_->rig(), stream);
}

Variants::Variants(const MeterModel& model, Engine engine)
    : range(model.source(), model.inputs()), stated(model.source().model_error) {
  const Case& c = model.source();
  if (!model.has_composition()) stated.gas_fraction = {};
  if (is_calibrated(c)) {
    is_tested = c.calibration.two_phase;
    add_covariance(model, engine, shifts);
    for (const auto& [name, share] : c.calibration.scatter) {
      if (const Sensor* sensor = find_named(c.sensors, name))
        scatter.emplace_back(sensor - c.sensors.data(), share);
      if (name == "mass_flow")
        stated.mass_flow.of_reading = std::hypot(stated.mass_flow.of_reading, share);
    }
  }
  for (const auto& [name, error] : model_parameter_errors(c)) {
    const Parameter factor(c, name);
    if (factor.overlaps_any(model.inputs())) continue;
    const Case moved = shifted(c, {factor}, Eigen::VectorXd::Constant(1, error.at(factor.get(c))));
    shifts.push_back({Variant(model, moved, engine), Cause::model, false});
  }
  const std::vector<Parameter> unknowns = parameters_of(c, c.unknowns);
  for (const Kind kind : {Kind::slip, Kind::friction}) {
    // A closure that is solved for is no assumption.
    if (std::ranges::any_of(unknowns, [&](const Parameter& p) { return is_constant_of(kind, p); }))
      continue;
    for (const Choice& closure : rival_closures(c, kind))
      rivals.push_back({Variant(model, with_rival(c, closure), engine, kind), kind});
    for (const Case& rival : kind == Kind::slip ? riser_rivals(c) : std::vector<Case>())
      rivals.push_back({Variant(model, rival, engine, kind), kind});
  }
  if (!rivals.empty()) own = std::make_unique<Variant>(model, c, engine);
}

}  // namespace dptrain::inverse

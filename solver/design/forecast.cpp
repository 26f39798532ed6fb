// Carries the transmitters' errors and the uncertain inputs of a `Response` to the flows.

#include "solver/design/forecast.hpp"

#include <algorithm>
#include <numbers>

#include "base/error.hpp"
#include "base/roots.hpp"
#include "solver/design/calibration_plan.hpp"
#include "solver/uncertainty/propagation.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain {
namespace {

constexpr double quantile_tolerance = 5e-4;
/// An unknown is not fixed if the others can mimic all but this share of its effect.
constexpr double least_own_share = 1e-8;

/// How the `Results` follow the logarithms of the liquid's and the gas's flows.
Eigen::Matrix<double, 4, 2> result_slopes(const Boundary& flow) {
  const double x = flow[Condition::quality];
  const double spread = flow[Condition::gas_fraction] * (1 - flow[Condition::gas_fraction]);
  return Eigen::Matrix<double, 4, 2>{{1, 0}, {0, 1}, {1 - x, x}, {-spread, spread}};
}

/// The errors of the results at one point, under one closure.
struct Carried {
  Eigen::Matrix4Xd
      of_sensors;  ///< For one deviation of each, and then of a known ratio if there is one.
  Eigen::Matrix4Xd of_inputs;
  double sensitivity = not_a_number;

  /// It has no numbers if the readings do not fix the flow.
  [[nodiscard]] bool is_fixed() const { return of_sensors.size() > 0; }
};

Carried carry(const Transmitters& sensors, const PointResponse& point,
              const Linearisation& linear) {
  const std::vector<Eigen::Index>& rows = sensors.rows();
  const Eigen::VectorXd weights = sensors.weights(linear.readings);
  const Eigen::Index count = weights.size();
  // A known ratio is one more reading.
  const Eigen::Index last = linear.slopes.cols() - 1;
  Jacobian slopes = Jacobian::Zero(count + (point.ratio_sd > 0 ? 1 : 0), last + 1);
  for (Eigen::Index k = 0; k < count; ++k)
    slopes.row(k) = weights[k] * linear.slopes.row(rows[static_cast<std::size_t>(k)]);
  if (point.ratio_sd > 0) slopes.row(count).head(2) << -1 / point.ratio_sd, 1 / point.ratio_sd;
  Eigen::Matrix<double, 4, most_unknowns> output_slopes =
      Eigen::Matrix<double, 4, most_unknowns>::Zero();
  output_slopes.leftCols<2>() = result_slopes(point.flow);
  const inverse::Propagation<4> law(slopes, last, output_slopes.leftCols(last + 1));
  if (law.projection.is_singular() ||
      !(law.projection.signal().norm() > least_own_share * slopes.col(last).norm()))
    return {};

  Carried carried{law.of_readings, {}};
  Eigen::Matrix4Xd per_reading = Eigen::Matrix4Xd::Zero(4, linear.readings.size());
  for (Eigen::Index k = 0; k < count; ++k)
    per_reading.col(rows[static_cast<std::size_t>(k)]) += weights[k] * carried.of_sensors.col(k);
  carried.of_inputs = per_reading.lazyProduct(point.shifts);
  carried.sensitivity =
      per_reading.row(3).transpose().cwiseProduct(linear.readings).cwiseAbs().maxCoeff();
  return carried;
}

/// The size that 95 % of errors keep within, if they are normal with any one of these pairs of a
/// mean and a variance.
double mixed_reach(const Eigen::ArrayXd& means, const Eigen::ArrayXd& variances) {
  const Eigen::ArrayXd scales = (2 * variances.max(0)).sqrt() + tiny;
  if (!(means + scales).allFinite()) return infinity;
  if (means.size() == 1 && means[0] == 0) return interval_reach * scales[0] / std::numbers::sqrt2;
  const double wanted = std::erf(interval_reach / std::numbers::sqrt2);
  const auto excess = [&](double reach) {
    double sum = 0;
    for (Eigen::Index i = 0; i < means.size(); ++i) {
      const double above = std::erf((reach - means[i]) / scales[i]);
      sum += above + (means[i] == 0 ? above : std::erf((reach + means[i]) / scales[i]));
    }
    return 0.5 * sum / static_cast<double>(means.size()) - wanted;
  };
  return bracketed_root(excess, {0, (means.abs() + interval_reach * scales).maxCoeff()},
                        quantile_tolerance);
}

class Forecaster {
 public:
  Forecaster(const Response& response, const Case& c)
      : response_(&response),
        case_(&c),
        sensors_(response, c.sensors),
        shared_(reference_errors(c.sizing)) {
    const Values& target = c.sizing.target;
    const auto wanted = [&](const Key& key) {
      return target.empty() ? key.fallback : value_or(target, key.name, infinity);
    };
    target_ = {wanted(target_keys()[0]), wanted(target_keys()[1])};
    const Eigen::Index inputs = std::ssize(response.inputs);
    Eigen::MatrixXd loss_weights = Eigen::MatrixXd::Zero(inputs, inputs);
    for (const PointResponse& point : response.points) {
      std::vector<Carried>& carried = carried_.emplace_back();
      for (const Linearisation& linear : point.closures)
        carried.push_back(carry(sensors_, point, linear));
      if (point.obstacle != Obstacle::none || !carried.front().is_fixed()) continue;
      // Each point counts against its own sensors' error, or the blindest would count for all.
      for (const Eigen::Index phase : {0, 1}) {
        const Eigen::MatrixXd effects = carried.front().of_inputs.row(phase);
        loss_weights +=
            effects.transpose() * effects / carried.front().of_sensors.row(phase).squaredNorm();
      }
    }
    plan_ = plan_calibration(response, sensors_, loss_weights);
  }

  [[nodiscard]] Forecast result() const {
    const Response& response = *response_;
    Forecast found{response.axes,   {},
                   target_,         response.planned,
                   response.stages, response.own_stage.has_value(),
                   plan_.runs};
    const auto weight = [](std::size_t index, std::size_t count) {
      return count == 1 ? 1 : (index % (count - 1) == 0 ? 0.5 : 1) / static_cast<double>(count - 1);
    };
    const std::size_t columns = response.axes[1].points;
    for (std::size_t i = 0; i < response.points.size(); ++i) {
      const PointResponse& from = response.points[i];
      ForecastPoint& point = found.points.emplace_back(ForecastPoint{
          from.flow, weight(i / columns, response.axes[0].points) * weight(i % columns, columns),
          sensors_.readings(from), from.pressure_loss,
          from.passes() ? carried_[i].front().sensitivity : not_a_number,
          from.is_outside_correlation});
      for (const Stage stage : response.stages)
        point.errors.at(static_cast<std::size_t>(stage)) = errors_at(i, stage);
    }
    return found;
  }

 private:
  /// The uncertainty budget: calls `add` with each source and its variance.
  template <class Add>
  void list_variances(const PointResponse& point, const Carried& carried, Stage stage,
                      Add add) const {
    using enum ErrorSource::Kind;
    const auto add_reference = [&](double liquid, double gas) {
      add({reference}, (result_slopes(point.flow) * Eigen::Vector2d(liquid, gas)).array().square());
    };
    if (stage == Stage::liquid) add_reference(shared_.liquid, shared_.liquid);
    if (stage == Stage::two_phase) {
      add_reference(shared_.liquid, 0);
      add_reference(0, shared_.gas);
    }
    if (stage == response_->own_stage) {
      add({transmitter}, point.calibrated_variance[0]);
      return add({stage == Stage::two_phase ? calibration : closures},
                 point.calibrated_variance[1]);
    }
    for (const Sensor& sensor : case_->sensors)
      add({transmitter, sensor.name},
          carried.of_sensors.col(&sensor - case_->sensors.data()).array().square());
    if (point.ratio_sd > 0) add({known_ratio}, carried.of_sensors.rightCols<1>().array().square());
    // These add up to the variance, however the uncertain inputs are correlated.
    const Eigen::MatrixXd& covariance = plan_.covariances.at(static_cast<std::size_t>(stage));
    const Eigen::Array4Xd parts =
        carried.of_inputs.lazyProduct(covariance).cwiseProduct(carried.of_inputs);
    const ErrorSource left_over{calibration};
    for (const UncertainInput& input : response_->inputs) {
      if (input.is_rival && stage < Stage::two_phase) continue;
      add(stage == Stage::two_phase && input.fitted_by ? left_over : input.source,
          parts.col(&input - response_->inputs.data()));
    }
    add({closures}, point.stated_variance);
  }

  [[nodiscard]] bool saturates(const PointResponse& point) const {
    return std::ranges::any_of(point.closures, [&](const Linearisation& linear) {
      return std::ranges::any_of(case_->sensors, [&](const Sensor& sensor) {
        return abs(linear.readings[response_->row_of(sensor)]) >= sensor.range() &&
               !is_low_range(sensor, case_->sensors);
      });
    });
  }

  [[nodiscard]] PointErrors errors_at(std::size_t index, Stage stage) const {
    const PointResponse& point = response_->points[index];
    PointErrors errors{.flows = {}, .obstacle = point.obstacle};
    if (point.obstacle != Obstacle::none) return errors;
    const bool is_mixture = stage == Stage::two_phase && stage != response_->own_stage;
    const auto possible = std::span(carried_[index]).first(is_mixture ? point.closures.size() : 1);
    if (std::ranges::all_of(possible, &Carried::is_fixed)) {
      // Each closure that may be true is one normal part of a mixture. Uncalibrated ones differ in
      // their means, and calibrated ones in their variances.
      Eigen::Array4Xd variances = Eigen::Array4Xd::Zero(4, std::ssize(possible));
      for (Eigen::Index i = 0; i < variances.cols(); ++i)
        list_variances(
            point, possible[i], stage,
            [&](const ErrorSource& /*source*/, const Results& part) { variances.col(i) += part; });
      Eigen::Array4Xd means = Eigen::Array4Xd::Zero(4, variances.cols());
      if (stage < Stage::two_phase && !point.misreadings.empty()) {
        means = Eigen::Array4Xd::Map(point.misreadings[0].data(), 4, std::ssize(point.misreadings));
        variances = variances.replicate(1, means.cols()).eval();
      }
      const auto reach = [&](Eigen::Index k) {
        return mixed_reach(means.row(k), variances.row(k));
      };
      errors.flows = {reach(0), reach(1)};
      if (response_->detail == Detail::rough) return errors;
      errors.mass_flow = reach(2);
      errors.gas_fraction = reach(3);
      const Eigen::Index phase =
          errors.flows.gas / target_.gas > errors.flows.liquid / target_.liquid ? 1 : 0;
      Eigen::Index worst = 0;
      variances.row(phase).maxCoeff(&worst);
      std::map<ErrorSource, double> budget{
          {{ErrorSource::Kind::closures}, means.row(phase).square().mean()}};
      list_variances(
          point, possible[is_mixture ? worst : 0], stage,
          [&](const ErrorSource& source, const Results& part) { budget[source] += part[phase]; });
      errors.dominant_source = std::ranges::max_element(budget, {}, [](const auto& entry) {
                                 return entry.second;
                               })->first;
    }
    if (!(errors.over({1, 1}) < measurable_error) && saturates(point))
      errors = {.flows = {}, .obstacle = Obstacle::saturated};
    return errors;
  }

  const Response* response_;
  const Case* case_;
  Transmitters sensors_;
  PhaseErrors shared_;
  PhaseErrors target_;
  std::vector<std::vector<Carried>> carried_;  // at each point, under each closure
  CalibrationPlan plan_;
};

}  // namespace

double PointErrors::over(const PhaseErrors& target) const {
  // A phase without a target gives 0, or NaN if it has no bound either.
  return std::fmax(flows.liquid / target.liquid, flows.gas / target.gas);
}

Forecast forecast_from(const Response& response, const Case& c) {
  return Forecaster(response, c).result();
}

Forecast forecast(const Case& c, std::size_t points, Detail detail, Engine engine) {
  return forecast_from(Response(c, points, detail, engine), c);
}

Stage stage_named(std::string_view name, const std::string& place) {
  for (const Stage stage : stages) {
    if (same_name(name, stage_names.at(static_cast<std::size_t>(stage)))) return stage;
  }
  throw InputError(place, quote(name) + " is no calibration; choose none, liquid or two_phase");
}

PhaseErrors reference_errors(const Sizing& sizing) {
  const auto stated = [&](const Key& key) {
    return value_or(sizing.reference, key.name, key.fallback);
  };
  return {stated(reference_keys()[0]), stated(reference_keys()[1])};
}

}  // namespace dptrain

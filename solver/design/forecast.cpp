// Carries the transmitters' errors and the doubts of a `Response` to the flows.

#include "solver/design/forecast.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <numbers>

#include "base/error.hpp"
#include "base/roots.hpp"
#include "solver/design/calibration_plan.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain {
namespace {

constexpr double quantile_tolerance = 5e-4;

/// How the `Results` follow the logarithms of the liquid's and the gas's flows.
Eigen::Matrix<double, 4, 2> result_slopes(const Boundary& flow) {
  const double x = flow[Condition::quality];
  const double spread = flow[Condition::gas_fraction] * (1 - flow[Condition::gas_fraction]);
  return Eigen::Matrix<double, 4, 2>{{1, 0}, {0, 1}, {1 - x, x}, {-spread, spread}};
}

/// The errors of the results at one point, under one closure.
struct Carried {
  Eigen::Matrix4Xd of_sensors;  ///< For one deviation of each, and last of a known ratio.
  Eigen::Matrix4Xd of_doubts;
  double leverage = not_a_number;

  /// It has no numbers if the readings do not fix the flow.
  [[nodiscard]] bool is_fixed() const { return of_sensors.size() > 0; }
};

Carried carry(const Transmitters& sensors, const PointResponse& point, const Reaction& reaction) {
  const std::vector<Eigen::Index>& rows = sensors.rows();
  const Eigen::VectorXd weights = sensors.weights(reaction.readings);
  const Eigen::Index count = weights.size();
  // A column for each sensor.
  Eigen::MatrixXd gains = Eigen::MatrixXd::Zero(reaction.slopes.cols(), count + 1);
  for (Eigen::Index k = 0; k < count; ++k)
    gains.col(k) = weights[k] * reaction.slopes.row(rows[static_cast<std::size_t>(k)]);
  if (point.ratio_sd > 0) gains.col(count).head(2) << -1 / point.ratio_sd, 1 / point.ratio_sd;
  const Eigen::LLT<Eigen::MatrixXd> factors(gains.lazyProduct(gains.transpose()));
  if (factors.info() != Eigen::Success) return {};
  for (auto column : gains.colwise()) factors.solveInPlace(column);
  Carried carried{result_slopes(point.flow).lazyProduct(gains.topRows(2)), {}};
  Eigen::Matrix4Xd per_reading = Eigen::Matrix4Xd::Zero(4, reaction.readings.size());
  for (Eigen::Index k = 0; k < count; ++k)
    per_reading.col(rows[static_cast<std::size_t>(k)]) += weights[k] * carried.of_sensors.col(k);
  carried.of_doubts = per_reading.lazyProduct(point.shifts);
  carried.leverage =
      per_reading.row(3).transpose().cwiseProduct(reaction.readings).cwiseAbs().maxCoeff();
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

/// Variances by where they come from.
class Ledger {
 public:
  /// It is quicker if it keeps only the total.
  explicit Ledger(bool keeps_entries) : keeps_entries_(keeps_entries) {}

  void add(const Culprit& culprit, const Results& variance) {
    total_ += variance;
    if (!keeps_entries_) return;
    const auto found = std::ranges::find(entries_, culprit, &Entry::first);
    (found != entries_.end() ? *found : entries_.emplace_back(culprit, Results::Zero())).second +=
        variance;
  }
  [[nodiscard]] const Results& total() const { return total_; }
  [[nodiscard]] Culprit largest(Eigen::Index result) const {
    return std::ranges::max(entries_, {}, [&](const Entry& e) { return e.second[result]; }).first;
  }

 private:
  using Entry = std::pair<Culprit, Results>;
  bool keeps_entries_;
  std::vector<Entry> entries_;
  Results total_ = Results::Zero();
};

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
    const Eigen::Index doubts = std::ssize(response.doubts);
    Eigen::MatrixXd stakes = Eigen::MatrixXd::Zero(doubts, doubts);
    for (const PointResponse& point : response.points) {
      std::vector<Carried>& carried = carried_.emplace_back();
      for (const Reaction& reaction : point.closures)
        carried.push_back(carry(sensors_, point, reaction));
      if (point.obstacle != Obstacle::none || !carried.front().is_fixed()) continue;
      // Each point counts against its own sensors' error, or the blindest would count for all.
      for (const Eigen::Index phase : {0, 1}) {
        const Eigen::MatrixXd effects = carried.front().of_doubts.row(phase);
        stakes +=
            effects.transpose() * effects / carried.front().of_sensors.row(phase).squaredNorm();
      }
    }
    plan_ = plan_calibration(response, sensors_, stakes);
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
          from.passes() ? carried_[i].front().leverage : not_a_number,
          from.is_outside_correlation});
      for (const Stage stage : response.stages)
        point.errors.at(static_cast<std::size_t>(stage)) = errors_at(i, stage);
    }
    return found;
  }

 private:
  [[nodiscard]] Ledger ledger_of(const PointResponse& point, const Carried& carried, Stage stage,
                                 bool keeps_entries) const {
    using enum Culprit::Kind;
    Ledger ledger(keeps_entries);
    const auto add_flow_error = [&](Culprit::Kind kind, double liquid, double gas) {
      ledger.add({kind},
                 (result_slopes(point.flow) * Eigen::Vector2d(liquid, gas)).array().square());
    };
    if (stage == Stage::liquid) add_flow_error(reference, shared_.liquid, shared_.liquid);
    if (stage == Stage::two_phase) {
      add_flow_error(reference, shared_.liquid, 0);
      add_flow_error(reference, 0, shared_.gas);
    }
    if (stage == response_->own_stage) {
      ledger.add({transmitter}, point.calibrated_variance[0]);
      ledger.add({stage == Stage::two_phase ? calibration : closures},
                 point.calibrated_variance[1]);
      return ledger;
    }
    for (const Sensor& sensor : case_->sensors)
      ledger.add({transmitter, sensor.name},
                 carried.of_sensors.col(&sensor - case_->sensors.data()).array().square());
    ledger.add({known_ratio}, carried.of_sensors.rightCols<1>().array().square());
    // These add up to the variance, however the doubts are correlated.
    const Eigen::MatrixXd& covariance = plan_.covariances.at(static_cast<std::size_t>(stage));
    const Eigen::Array4Xd parts =
        carried.of_doubts.lazyProduct(covariance).cwiseProduct(carried.of_doubts);
    const Culprit left_over{calibration};
    for (const Doubtful& doubt : response_->doubts) {
      if (doubt.is_rival && stage < Stage::two_phase) continue;
      ledger.add(stage == Stage::two_phase && doubt.fitted_by ? left_over : doubt.culprit,
                 parts.col(&doubt - response_->doubts.data()));
    }
    // The errors that the case gives its model outright.
    const double flow = point.flow[Condition::mass_flow];
    const double gas = point.flow[Condition::gas_fraction];
    const double x = point.flow[Condition::quality];
    const double rate = case_->model_error.mass_flow.at(flow) / flow;
    const double ratio = case_->model_error.gas_fraction.at(gas) / (gas * (1 - gas));
    add_flow_error(closures, rate, rate);
    if (std::isnan(point.ratio_sd)) add_flow_error(closures, -x * ratio, (1 - x) * ratio);
    return ledger;
  }

  [[nodiscard]] bool saturates(const PointResponse& point) const {
    return std::ranges::any_of(point.closures, [&](const Reaction& reaction) {
      return std::ranges::any_of(case_->sensors, [&](const Sensor& sensor) {
        return abs(reaction.readings[response_->row_of(sensor)]) >= sensor.range() &&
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
      // Uncalibrated closures differ in the errors' means, and calibrated ones in their variances.
      const bool misreads = stage < Stage::two_phase && !point.misreadings.empty();
      const std::size_t count = misreads ? point.misreadings.size() : possible.size();
      Eigen::ArrayXXd means =
          Eigen::ArrayXXd::Zero(Results::SizeAtCompileTime, static_cast<Eigen::Index>(count));
      Eigen::ArrayXXd variances = means;
      for (std::size_t i = 0; i < count; ++i) {
        if (misreads) means.col(static_cast<Eigen::Index>(i)) = point.misreadings[i];
        variances.col(static_cast<Eigen::Index>(i)) =
            i < possible.size() ? ledger_of(point, possible[i], stage, false).total()
                                : Results(variances.col(0));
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
      Ledger ledger =
          ledger_of(point, possible[static_cast<std::size_t>(misreads ? 0 : worst)], stage, true);
      ledger.add({Culprit::Kind::closures}, means.square().rowwise().mean());
      errors.culprit = ledger.largest(phase);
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

// Carries the transmitters' errors and the doubts of a `Response` to the flows.

#include "solver/design/forecast.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

#include "base/error.hpp"
#include "base/roots.hpp"
#include "solver/design/calibration_plan.hpp"
#include "solver/inverse/typical_errors.hpp"

namespace dptrain {
namespace {

constexpr double quantile_tolerance = 1e-4;

/// How the `Results` follow the logarithms of the liquid's and the gas's flows.
Eigen::MatrixXd result_slopes(const Boundary& flow) {
  const double x = flow[Condition::quality];
  const double spread = flow[Condition::gas_fraction] * (1 - flow[Condition::gas_fraction]);
  return Eigen::MatrixXd{{1, 0}, {0, 1}, {1 - x, x}, {-spread, spread}};
}

/// The errors of the results at one point, under one closure.
struct Carried {
  Eigen::MatrixXd of_sensors;  ///< For one deviation of each, and last of a known ratio.
  Eigen::MatrixXd of_doubts;
  double leverage = not_a_number;

  /// It has no numbers if the readings do not fix the flow.
  [[nodiscard]] bool is_fixed() const { return of_sensors.size() > 0; }
};

Carried carry(const Response& response, const std::vector<Sensor>& sensors,
              const PointResponse& point, const Reaction& reaction) {
  const Eigen::MatrixXd weights = weights_at(response, sensors, reaction.readings);
  const Eigen::Index count = weights.rows();
  Eigen::MatrixXd slopes = Eigen::MatrixXd::Zero(count + 1, reaction.slopes.cols());
  slopes.topRows(count) = weights * reaction.slopes;
  if (point.ratio_sd > 0) slopes.row(count).head(2) << -1 / point.ratio_sd, 1 / point.ratio_sd;
  const Eigen::LLT<Eigen::MatrixXd> factors(slopes.transpose() * slopes);
  if (factors.info() != Eigen::Success) return {};
  const Eigen::MatrixXd gains = factors.solve(Eigen::MatrixXd(slopes.transpose()));
  Carried carried{result_slopes(point.flow) * gains.topRows(2), {}};
  const Eigen::MatrixXd per_reading = carried.of_sensors.leftCols(count) * weights;
  carried.of_doubts = per_reading * point.shifts;
  carried.leverage =
      per_reading.row(3).transpose().cwiseProduct(reaction.readings).cwiseAbs().maxCoeff();
  return carried;
}

/// The size that 95 % of errors keep within, if they are normal with any one of these pairs of a
/// mean and a variance.
double mixed_reach(const Eigen::ArrayXd& means, const Eigen::ArrayXd& variances) {
  const Eigen::ArrayXd scales = (2 * variances.max(0)).sqrt() + tiny;
  if (!(means + scales).allFinite()) return infinity;
  if (means.size() == 1 && means[0] == 0) return interval_reach * scales[0] / sqrt(2.0);
  const double wanted = std::erf(interval_reach / sqrt(2.0));
  const auto excess = [&](double reach) {
    double sum = 0;
    for (Eigen::Index i = 0; i < means.size(); ++i)
      sum += std::erf((reach - means[i]) / scales[i]) + std::erf((reach + means[i]) / scales[i]);
    return 0.5 * sum / static_cast<double>(means.size()) - wanted;
  };
  return bracketed_root(excess, {0, (means.abs() + interval_reach * scales).maxCoeff()},
                        quantile_tolerance);
}

/// Variances by where they come from.
class Ledger {
 public:
  void add(const Culprit& culprit, const Results& variance) {
    const auto found = std::ranges::find(entries_, culprit, &Entry::first);
    (found != entries_.end() ? *found : entries_.emplace_back(culprit, Results::Zero())).second +=
        variance;
    total_ += variance;
  }
  [[nodiscard]] const Results& total() const { return total_; }
  [[nodiscard]] Culprit largest(Eigen::Index result) const {
    return std::ranges::max(entries_, {}, [&](const Entry& e) { return e.second[result]; }).first;
  }

 private:
  using Entry = std::pair<Culprit, Results>;
  std::vector<Entry> entries_;
  Results total_ = Results::Zero();
};

class Forecaster {
 public:
  Forecaster(const Response& response, const Case& c) : response_(&response), case_(&c) {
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
        carried.push_back(carry(response, c.sensors, point, reaction));
      if (point.obstacle != Obstacle::none || !carried.front().is_fixed()) continue;
      // Each point counts against its own sensors' error, or the blindest would count for all.
      for (const Eigen::Index phase : {0, 1}) {
        const Eigen::MatrixXd effects = carried.front().of_doubts.row(phase);
        stakes +=
            effects.transpose() * effects / carried.front().of_sensors.row(phase).squaredNorm();
      }
    }
    plan_ = plan_calibration(response, c.sensors, stakes);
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
          readings_of(response, case_->sensors, from), from.pressure_loss,
          from.passes() ? carried_[i].front().leverage : not_a_number,
          from.is_outside_correlation});
      for (const Stage stage : response.stages)
        point.errors.at(static_cast<std::size_t>(stage)) = errors_at(i, stage);
    }
    return found;
  }

 private:
  [[nodiscard]] Ledger ledger_of(const PointResponse& point, const Carried& carried,
                                 Stage stage) const {
    using enum Culprit::Kind;
    Ledger ledger;
    if (stage == response_->own_stage) {
      ledger.add({transmitter}, point.calibrated_variance[0]);
      ledger.add({stage == Stage::two_phase ? calibration : closures},
                 point.calibrated_variance[1]);
      return ledger;
    }
    const Eigen::ArrayXXd of_sensors = carried.of_sensors.array().square();
    for (const Sensor& sensor : case_->sensors)
      ledger.add({transmitter, sensor.name}, of_sensors.col(&sensor - case_->sensors.data()));
    ledger.add({known_ratio}, of_sensors.rightCols(1));
    // These add up to the variance, however the doubts are correlated.
    const Eigen::ArrayXXd parts =
        (carried.of_doubts * plan_.covariances.at(static_cast<std::size_t>(stage))).array() *
        carried.of_doubts.array();
    for (const Doubtful& doubt : response_->doubts) {
      if (doubt.is_rival && stage < Stage::two_phase) continue;
      ledger.add(
          stage == Stage::two_phase && doubt.fitted_by ? Culprit{calibration} : doubt.culprit,
          parts.col(&doubt - response_->doubts.data()));
    }
    const auto add_flow_error = [&](Culprit::Kind kind, double liquid, double gas) {
      ledger.add({kind},
                 (result_slopes(point.flow) * Eigen::Vector2d(liquid, gas)).array().square());
    };
    const PhaseErrors shared = reference_errors(case_->sizing);
    if (stage == Stage::liquid) add_flow_error(reference, shared.liquid, shared.liquid);
    if (stage == Stage::two_phase) {
      add_flow_error(reference, shared.liquid, 0);
      add_flow_error(reference, 0, shared.gas);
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
      std::vector<Ledger> ledgers;
      ledgers.reserve(possible.size());
      for (const Carried& carried : possible) ledgers.push_back(ledger_of(point, carried, stage));
      // Uncalibrated closures differ in the errors' means, and calibrated ones in their variances.
      const bool misreads = stage < Stage::two_phase && !point.misreadings.empty();
      const std::size_t count = misreads ? point.misreadings.size() : ledgers.size();
      Eigen::ArrayXXd means =
          Eigen::ArrayXXd::Zero(Results::SizeAtCompileTime, static_cast<Eigen::Index>(count));
      Eigen::ArrayXXd variances = means;
      for (std::size_t i = 0; i < count; ++i) {
        if (misreads) means.col(static_cast<Eigen::Index>(i)) = point.misreadings[i];
        variances.col(static_cast<Eigen::Index>(i)) = ledgers[misreads ? 0 : i].total();
      }
      const auto reach = [&](Eigen::Index k) {
        return mixed_reach(means.row(k), variances.row(k));
      };
      errors = {{reach(0), reach(1)}, reach(2), reach(3)};
      const Eigen::Index phase =
          errors.flows.gas / target_.gas > errors.flows.liquid / target_.liquid ? 1 : 0;
      Ledger worst =
          std::ranges::max(ledgers, {}, [&](const Ledger& l) { return l.total()[phase]; });
      worst.add({Culprit::Kind::closures}, means.square().rowwise().mean());
      errors.culprit = worst.largest(phase);
    }
    if (!(errors.over({1, 1}) < measurable_error) && saturates(point))
      errors = {.flows = {}, .obstacle = Obstacle::saturated};
    return errors;
  }

  const Response* response_;
  const Case* case_;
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

#include "solver/design/calibration_plan.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace dptrain {
namespace {

/// A run at the same flow as an earlier one keeps this share of its worth.
constexpr double repeat_share = 1e-6;

/// A flow at which a run could be made.
struct PossibleRun {
  const PointResponse* point;
  Eigen::Vector2d place;   ///< From 0 to 1 along each axis.
  Eigen::MatrixXd shifts;  ///< In the sensors' deviations, of the inputs that the run can find.
  double clearance = infinity;  ///< The distance to the nearest run that has been chosen.

  [[nodiscard]] bool is_corner() const { return (place.array() * (1 - place.array())).isZero(0); }
};

std::vector<PossibleRun> possible_runs(const Response& response, const Transmitters& sensors,
                                       Stage stage) {
  const bool is_liquid = stage == Stage::liquid;
  const std::vector<PointResponse>& points = is_liquid ? response.liquid_points : response.points;
  const std::size_t columns = is_liquid ? 1 : response.axes[1].points;
  const auto share = [](std::size_t index, std::size_t count) {
    return count > 1 ? static_cast<double>(index) / static_cast<double>(count - 1) : 0;
  };
  Eigen::VectorXd found(response.inputs.size());
  std::ranges::transform(response.inputs, found.begin(), [&](const UncertainInput& input) {
    return input.fitted_by && input.fitted_by <= stage ? 1 : 0;
  });
  std::vector<PossibleRun> runs;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const PointResponse& point = points[i];
    if (!point.passes() || point.obstacle == Obstacle::too_wet) continue;
    const Eigen::VectorXd weights = sensors.weights(point.closures.front().readings);
    if (weights.isZero(0)) continue;
    runs.push_back(
        {&point,
         {share(i / columns, points.size() / columns), share(i % columns, columns)},
         weights.asDiagonal() * point.shifts(sensors.rows(), Eigen::all) * found.asDiagonal()});
  }
  return runs;
}

/// By how much the covariance falls.
Eigen::MatrixXd covariance_reduction(const Eigen::MatrixXd& shifts,
                                     const Eigen::MatrixXd& covariance) {
  const Eigen::MatrixXd seen = shifts * covariance;
  Eigen::MatrixXd scatter = seen * shifts.transpose();
  scatter.diagonal().array() += 1;
  return seen.transpose() * scatter.llt().solve(seen);
}

void choose_runs(const Response& response, const Transmitters& sensors, Stage stage,
                 const Eigen::MatrixXd& loss_weights, Eigen::MatrixXd& covariance,
                 std::vector<CalibrationRun>& chosen) {
  std::vector<PossibleRun> possible = possible_runs(response, sensors, stage);
  const std::size_t count = stage == Stage::liquid ? liquid_run_count : two_phase_run_count;
  if (response.detail == Detail::rough) {
    const double weight = sqrt(static_cast<double>(count) / static_cast<double>(possible.size()));
    for (const PossibleRun& run : possible)
      covariance -= covariance_reduction(weight * run.shifts, covariance);
    return;
  }
  const auto is_needed = [](const PossibleRun& run) {
    return run.is_corner() && run.clearance > 0;
  };
  for (std::size_t n = 0; n < count && !possible.empty(); ++n) {
    auto best = std::ranges::find_if(possible, is_needed);
    const bool is_corner = best != possible.end();
    if (!is_corner) {
      std::vector<double> worths(possible.size());
      std::ranges::transform(possible, worths.begin(), [&](const PossibleRun& run) {
        return (covariance_reduction(run.shifts, covariance).cwiseProduct(loss_weights).sum() +
                tiny) *
               between(square(run.clearance), repeat_share, 1);
      });
      best = possible.begin() + (std::ranges::max_element(worths) - worths.begin());
    }
    const Eigen::MatrixXd reduction = covariance_reduction(best->shifts, covariance);
    std::string teaches = "range";
    if (Eigen::Index most = 0; !is_corner && reduction.size() > 0) {
      reduction.diagonal().cwiseProduct(loss_weights.diagonal()).maxCoeff(&most);
      teaches = response.inputs[static_cast<std::size_t>(most)].source.name;
    }
    covariance -= reduction;
    chosen.push_back({stage, best->point->flow, sensors.readings(*best->point), teaches});
    for (PossibleRun& run : possible)
      run.clearance = std::min(run.clearance, (run.place - best->place).norm());
  }
}

}  // namespace

CalibrationPlan plan_calibration(const Response& response, const Transmitters& sensors,
                                 const Eigen::MatrixXd& loss_weights) {
  CalibrationPlan plan;
  Eigen::MatrixXd covariance = Eigen::MatrixXd::Identity(loss_weights.rows(), loss_weights.cols());
  for (const Stage stage : stages) {
    const bool is_to_come = response.stages.back() > response.own_stage.value_or(Stage::as_built);
    if (stage > Stage::as_built && stage <= response.stages.back() && is_to_come)
      choose_runs(response, sensors, stage, loss_weights, covariance, plan.runs);
    plan.covariances.at(static_cast<std::size_t>(stage)) = covariance;
  }
  std::ranges::sort(plan.runs, {}, [](const CalibrationRun& run) {
    return std::tuple(run.stage, run.flow[Condition::liquid_mass_flow],
                      run.flow[Condition::gas_mass_flow]);
  });
  return plan;
}

}  // namespace dptrain

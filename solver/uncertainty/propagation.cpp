#include "solver/uncertainty/propagation.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace dptrain::inverse {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

/// The residuals and then the outputs of each state. Their slopes are along the unknowns, and then
/// for one standard deviation of each setting and of each shift.
Jacobians sensitivities(MeterModel& model, Variants& variants, std::span<const Guess> states) {
  const Index size = model.size();
  const std::size_t settings = model.settings().size();
  const Index shifts = std::ssize(variants.shifts);
  MatrixXd centres =
      MatrixXd::Zero(size + std::ssize(model.settings()) + shifts, std::ssize(states));
  MatrixXd steps = MatrixXd::Constant(centres.rows(), centres.cols(), deviation_step);
  for (Index i = 0; const auto& [row, unknowns] : states) {
    centres.col(i).head(size) = unknowns;
    steps.col(i).head(size) = model.steps(unknowns, size);
    for (std::size_t k = 0; k < settings; ++k) {
      const double sd = model.setting_errors().sd(k, row->settings[k]);
      double& step = steps(size + static_cast<Index>(k), i);
      if (!model.settings()[k].key().allowed.contains(row->settings[k] + step * sd)) step = -step;
      if (sd == 0) step = 0;
    }
    ++i;
  }
  const auto values_at = [&](const MatrixXd& at, std::span<const Index> owners) {
    MatrixXd values = MatrixXd::Constant(std::ssize(model.source().sensors) + output_count,
                                         at.cols(), not_a_number);
    const std::size_t width = model.inputs().size();
    for (Index shift = -1; shift < shifts; ++shift) {
      Variant& meter = shift < 0 ? model.meter() : variants.shifts[shift].meter;
      std::vector<Index> columns;
      std::vector<double> points;
      for (Index k = 0; k < at.cols(); ++k) {
        const auto moved = at.col(k).tail(shifts);
        if (shift < 0 ? !moved.isZero(0) : moved[shift] == 0) continue;
        columns.push_back(k);
        model.append_point(states[owners[k]].row->settings, at.col(k).head(size), points);
        for (std::size_t j = 0; j < settings; ++j) {
          double& value = points[points.size() - width + j];
          value += at(size + static_cast<Index>(j), k) * model.setting_errors().sd(j, value);
        }
      }
      const SweepResults& results = meter.evaluate(points);
      for (std::size_t j = 0; j < columns.size(); ++j) {
        if (!results.ok(j)) continue;
        Outputs outputs = model.outputs_at(meter, std::span(points).subspan(j * width, width),
                                           results.points[j].inlet_pressure);
        values.col(columns[j]) << states[owners[columns[j]]].row->residuals(results.readings_at(j)),
            vector_of(outputs);
      }
    }
    return values;
  };
  return jacobian(values_at, centres, steps);
}

/// The misfit under the residuals' full covariance, once the inner unknowns have adjusted to it.
double least_misfit(const MeterModel& model, const Linearisation& at, const MatrixXd& covariance) {
  if (covariance.size() == 0) return at.residuals.squaredNorm();
  const Eigen::LLT<MatrixXd> factor(covariance);
  const Jacobian slopes = factor.matrixL().solve(MatrixXd(at.slopes));
  const Residuals residuals = factor.matrixL().solve(MatrixXd(at.residuals));
  const bool redundant = residuals.size() > model.size();
  return Projection(slopes, redundant ? model.size() : model.inner())
      .remainder(residuals)
      .squaredNorm();
}

void add_sensors(const MeterModel& model, const Row& row, const Propagation<output_count>& law,
                 Precision& result) {
  for (Residuals& parts : result.variances) parts.resize(row.readings.size());
  for (Index k = 0; k < row.readings.size(); ++k) {
    const OutputVector part = law.of_readings.col(k).cwiseAbs2();
    const Sensor& sensor = model.source().sensors[static_cast<std::size_t>(k)];
    const double noisy =
        at_most(square(sensor.noise_at(row.readings[k], row.samples) * row.weights[k]), 1.0);
    vector_of(result.budget[Cause::noise]) += noisy * part;
    vector_of(result.budget[Cause::bias]) += (1 - noisy) * part;
    result.variances[0][k] = part[output::mass_flow];
    result.variances[1][k] = part[output::gas_fraction];
  }
}

/// `slopes` are the state's `sensitivities`, and `result` has its values.
void propagate(MeterModel& model, const Variants& variants, const Guess& state,
               const Eigen::Ref<const MatrixXd>& slopes, Precision& result) {
  const Row& row = *state.row;
  const Index sensors = row.readings.size();
  const Propagation<output_count> law(result.at.slopes, model.inner(),
                                      slopes.bottomLeftCorner(output_count, model.size()));
  if (model.has_composition()) result.signal = law.projection.signal();
  result.step_left = -law.of_readings.lazyProduct(result.at.residuals);
  result.budget = ErrorBudget::zero();
  add_sensors(model, row, law, result);

  MatrixXd covariance;  // of the residuals, if it is more than the sensors'
  const auto add = [&](const Residuals& shift, const OutputVector& direct, Cause cause,
                       bool excuses_misfit) {
    // A parameter that chokes the flow within a hundredth of its error leaves nothing certain.
    if (!shift.allFinite()) return result.budget[cause].fill(infinity);
    vector_of(result.budget[cause]) += (direct - law.of_readings.lazyProduct(shift)).cwiseAbs2();
    if (!excuses_misfit) return;
    if (covariance.size() == 0) covariance.setIdentity(sensors, sensors);
    covariance += shift * shift.transpose();
  };
  Index column = model.size();
  Unknowns variances = law.gains.rowwise().squaredNorm();
  for (std::size_t i = 0; i < row.settings.size(); ++i) {
    const auto effect = slopes.col(column++);
    if (model.setting_errors().sd(i, row.settings[i]) == 0) continue;
    add(effect.head(sensors), effect.tail<output_count>(), model.setting_errors().cause(i), true);
    if (effect.head(sensors).allFinite())
      variances += law.gains.lazyProduct(effect.head(sensors)).cwiseAbs2();
  }
  if (law.projection.is_singular()) result.budget[Cause::bias].fill(infinity);
  for (std::size_t k = 0; k < result.sd.size(); ++k) result.sd[k] = result.budget.total_sd(k);
  result.widest_sd = law.projection.is_singular() ? infinity : 0;
  for (Index i = 0; i < model.inner(); ++i)
    result.widest_sd = std::max(result.widest_sd, sqrt(variances[i]) / model.bounds(i).width());
  if (model.has_composition())
    result.widest_sd = std::max(
        result.widest_sd, result.sd[output::gas_fraction] / (model.gas_fractions().width() + tiny));

  std::vector<double> point;
  model.append_point(row.settings, state.unknowns, point);
  result.beyond_calibration = variants.range.excess(result.value, result.sd, point);
  for (const auto& [meter, cause, is_calibrated] : variants.shifts) {
    const auto effect = slopes.col(column++);
    const double share = is_calibrated ? 1 : variants.untested_share(result.beyond_calibration);
    if (share > 0)
      add(share * effect.head(sensors), share * effect.tail<output_count>(), cause, is_calibrated);
  }
  for (const auto& [k, share] : variants.scatter)
    add(share * row.readings[k] * row.weights[k] * Residuals::Unit(sensors, k),
        OutputVector::Zero(), Cause::model, true);
  result.chi_square = least_misfit(model, result.at, covariance);
  if (!states_errors(variants.stated)) return;
  const Stream<double> stream =
      model.meter().stream_at(point, result.value[output::inlet_pressure]);
  add_stated_errors(variants.stated, result.value, stream.gas_density / stream.liquid_density,
                    result.budget);
}

}  // namespace

std::vector<Precision> precision_at(MeterModel& model, Variants& variants,
                                    std::span<const Guess> states) {
  const Jacobians found = sensitivities(model, variants, states);
  const Index sensors = std::ssize(model.source().sensors);
  std::vector<Precision> results(states.size());
  for (Index i = 0; i < std::ssize(states); ++i) {
    Precision& result = results[i];
    result.at.residuals = found.values.col(i).head(sensors);
    result.at.slopes = found.at(i).topLeftCorner(sensors, model.size());
    result.passed = std::isfinite(result.at.residuals.sum() + result.at.slopes.sum());
    if (!result.passed) continue;
    vector_of(result.value) = found.values.col(i).tail<output_count>();
    result.at.inlet_pressure = result.value[output::inlet_pressure];
    propagate(model, variants, states[i], found.at(i), result);
  }
  return results;
}

}  // namespace dptrain::inverse

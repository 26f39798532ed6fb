#include "solver/uncertainty/propagation.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace dptrain::inverse {
namespace {

/// Stands in for no signal of the composition, to give a vast deviation and not a division by zero.
constexpr double least_signal = 1e-12;

/// The least-squares change of the unknowns for a unit change of each residual. It sets `signal`.
Gains gains_of(const MeterModel& model, const Slopes& slopes, const Elimination& elimination,
               Residuals& signal) {
  const Eigen::Index inner = model.inner();
  Gains gains(model.size(), slopes.rows());
  gains.topRows(inner) = elimination.inverse();
  if (!model.has_composition()) return gains;
  signal = elimination.remainder(slopes.col(inner));
  if (signal.norm() < least_signal) signal.setConstant(least_signal);
  gains.row(inner) = signal.transpose() / signal.squaredNorm();
  gains.topRows(inner) -= elimination.explain(slopes.col(inner)).lazyProduct(gains.row(inner));
  return gains;
}

/// Gathers the errors at one state.
class Tally {
 public:
  Tally(const Gains& gains, Precision& result) : gains_(&gains), result_(&result) {}

  /// An error that moves the residuals by `shift`, and the outputs by `direct` at the same
  /// unknowns. Returns how the unknowns move.
  Unknowns add(const Residuals& shift, const OutputVector& direct, Cause cause,
               bool excuses_misfit) {
    Unknowns moved = gains_->lazyProduct(shift);
    vector_of(result_->budget[cause]) +=
        (direct - result_->output_slopes.lazyProduct(moved)).cwiseAbs2();
    if (excuses_misfit) {
      if (covariance_.size() == 0) covariance_.setIdentity(shift.size(), shift.size());
      covariance_ += shift * shift.transpose();
    }
    return moved;
  }

  /// A parameter that chokes the flow within a hundredth of its error leaves nothing certain.
  void add_unbounded(Cause cause) { result_->budget[cause].fill(infinity); }

  /// The misfit under the residuals' full covariance, once the inner unknowns have adjusted to it.
  [[nodiscard]] double least_misfit(const MeterModel& model) const {
    const Linearisation& at = result_->at;
    if (covariance_.size() == 0) return at.residuals.squaredNorm();
    const Eigen::LLT<Eigen::MatrixXd> factor(covariance_);
    const Slopes slopes = factor.matrixL().solve(Eigen::MatrixXd(at.slopes));
    const Residuals residuals = factor.matrixL().solve(Eigen::MatrixXd(at.residuals));
    const bool redundant = residuals.size() > model.size();
    return Elimination(slopes, redundant ? model.size() : model.inner())
        .remainder(residuals)
        .squaredNorm();
  }

 private:
  const Gains* gains_;
  Precision* result_;
  Eigen::MatrixXd covariance_;
};

class Propagation {
 public:
  Propagation(MeterModel& model, Variants& variants)
      : model_(&model), variants_(&variants), width_(model.inputs().size()) {}

  void add(const Guess& state) {
    firsts_.push_back(points_.size() / width_);
    model_->append_point(state, centres_);
    model_->append_probes(state, model_->size(), points_);
    for (std::size_t i = 0; i < state.row->settings.size(); ++i) {
      const double value = state.row->settings[i];
      const double step = probe_share * model_->setting_errors().sd(i, value);
      if (step == 0) continue;
      model_->append_point(state, points_);
      points_[points_.size() - width_ + i] +=
          model_->settings()[i].key().allowed.contains(value + step) ? step : -step;
    }
  }

  void evaluate() {
    results_ = &model_->sweep().evaluate(points_);
    for (Variants::Shift& shift : variants_->shifts)
      shifted_.push_back(&shift.meter.evaluate(centres_));
  }

  void read(const Guess& state, std::size_t index, Precision& result) {
    const std::size_t first = firsts_[index];
    const Eigen::Index size = model_->size();
    result.at = model_->linearisation(state, size, *results_, first);
    result.passed = result.at.passed;
    if (!result.passed) return;
    result.value = outputs_at(first);
    result.output_slopes.resize(output_count, size);
    for (Eigen::Index i = 0; i < size; ++i)
      result.output_slopes.col(i) =
          change(outputs_at(first + 1 + static_cast<std::size_t>(i)), result) /
          model_->probe_step(state.unknowns, i);

    const Elimination elimination(result.at.slopes, model_->inner());
    const Gains gains = gains_of(*model_, result.at.slopes, elimination, result.signal);
    const Unknowns step = gains.lazyProduct(result.at.residuals);
    result.step_left = -result.output_slopes.lazyProduct(step);
    result.budget = ErrorBudget::zero();
    Tally tally(gains, result);
    add_sensors(*state.row, gains, result);
    const Unknowns unknown_variance =
        gains.rowwise().squaredNorm() + add_settings(*state.row, first, tally, result);
    if (elimination.is_singular()) tally.add_unbounded(Cause::bias);
    for (std::size_t k = 0; k < result.sd.size(); ++k) result.sd[k] = result.budget.total_sd(k);
    result.widest_sd = elimination.is_singular() ? infinity : 0;
    for (Eigen::Index i = 0; i < model_->inner(); ++i)
      result.widest_sd =
          std::max(result.widest_sd, sqrt(unknown_variance[i]) / model_->bounds(i).width());
    if (model_->has_composition())
      result.widest_sd = std::max(result.widest_sd, result.sd[output::gas_fraction] /
                                                        (model_->gas_fractions().width() + tiny));
    add_variants(*state.row, index, tally, result);
    result.chi_square = tally.least_misfit(*model_);
  }

 private:
  static OutputVector change(Outputs outputs, Precision& from) {
    return vector_of(outputs) - vector_of(from.value);
  }

  void add_sensors(const Row& row, const Gains& gains, Precision& result) const {
    for (Residuals& parts : result.variances) parts.resize(gains.cols());
    for (Eigen::Index k = 0; k < gains.cols(); ++k) {
      const OutputVector part = result.output_slopes.lazyProduct(gains.col(k)).cwiseAbs2();
      const Sensor& sensor = model_->source().sensors[static_cast<std::size_t>(k)];
      const double noisy =
          at_most(square(sensor.noise_at(row.readings[k], row.samples) * row.weights[k]), 1.0);
      vector_of(result.budget[Cause::noise]) += noisy * part;
      vector_of(result.budget[Cause::bias]) += (1 - noisy) * part;
      result.variances[0][k] = part[output::mass_flow];
      result.variances[1][k] = part[output::gas_fraction];
    }
  }

  /// Returns the variance that the uncertain settings bring to the unknowns.
  Unknowns add_settings(const Row& row, std::size_t first, Tally& tally, Precision& result) {
    const SettingErrors& errors = model_->setting_errors();
    Unknowns variance = Unknowns::Zero(model_->size());
    std::size_t point = first + static_cast<std::size_t>(model_->size());
    for (std::size_t i = 0; i < row.settings.size(); ++i) {
      if (probe_share * errors.sd(i, row.settings[i]) == 0) continue;
      if (!results_->ok(++point)) {
        tally.add_unbounded(errors.cause(i));
        continue;
      }
      variance +=
          tally
              .add((residuals_at(row, *results_, point) - result.at.residuals) / probe_share,
                   change(outputs_at(point), result) / probe_share, errors.cause(i), true)
              .cwiseAbs2();
    }
    return variance;
  }

  void add_variants(const Row& row, std::size_t index, Tally& tally, Precision& result) {
    const auto centre = std::span(centres_).subspan(index * width_, width_);
    result.beyond_calibration = variants_->range.excess(result.value, result.sd, centre);
    for (std::size_t i = 0; i < shifted_.size(); ++i) {
      auto& [meter, cause, is_calibrated] = variants_->shifts[i];
      const double scale =
          (is_calibrated ? 1 : variants_->untested_share(result.beyond_calibration)) / probe_share;
      if (scale == 0) continue;
      if (!shifted_[i]->ok(index)) {
        tally.add_unbounded(cause);
        continue;
      }
      const Outputs outputs = meter.outputs_at(centre, shifted_[i]->points[index].inlet_pressure);
      tally.add(scale * (residuals_at(row, *shifted_[i], index) - result.at.residuals),
                scale * change(outputs, result), cause, is_calibrated);
    }
    for (const auto& [k, share] : variants_->scatter)
      tally.add(share * row.readings[k] * row.weights[k] * Residuals::Unit(row.readings.size(), k),
                OutputVector::Zero(), Cause::model, true);
    if (!states_errors(variants_->stated)) return;
    const Stream<double> stream =
        model_->sweep().stream_at(centre, result.value[output::inlet_pressure]);
    add_stated_errors(variants_->stated, result.value, stream.gas_density / stream.liquid_density,
                      result.budget);
  }

  Outputs outputs_at(std::size_t index) {
    const auto point = std::span(points_).subspan(index * width_, width_);
    const Stream<double> stream =
        model_->sweep().stream_at(point, results_->points[index].inlet_pressure);
    return model_->outputs_at(point, model_->sweep().rig(), stream);
  }

  MeterModel* model_;
  Variants* variants_;
  std::size_t width_;
  std::vector<double> points_;
  std::vector<double> centres_;  // the states themselves
  std::vector<std::size_t> firsts_;
  const SweepResults* results_ = nullptr;
  std::vector<const SweepResults*> shifted_;
};

}  // namespace

std::vector<Precision> precision_at(MeterModel& model, Variants& variants,
                                    std::span<const Guess> states) {
  Propagation propagation(model, variants);
  for (const Guess& state : states) propagation.add(state);
  propagation.evaluate();
  std::vector<Precision> result(states.size());
  for (std::size_t i = 0; i < states.size(); ++i) propagation.read(states[i], i, result[i]);
  return result;
}

}  // namespace dptrain::inverse

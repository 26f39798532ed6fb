#include "solver/inverse/search/precision.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace dptrain::inverse {
namespace {

constexpr int output_count = static_cast<int>(output::first_unknown + most_named_unknowns);
using OutputVector = Eigen::Matrix<double, output_count, 1>;

/// A parameter is probed at this share of its standard deviation.
constexpr double probe_share = 1e-2;

/// Stands in for no signal of the composition, to give a vast deviation and not a division by zero.
constexpr double least_signal = 1e-12;

class Propagation {
 public:
  explicit Propagation(MeterModel& model)
      : model_(&model), width_(model.settings().size() + static_cast<std::size_t>(model.size())) {}

  void add(const Guess& state) {
    firsts_.push_back(points_.size() / width_);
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
    firsts_.push_back(points_.size() / width_);
    results_ = &model_->sweep().evaluate(points_);
  }

  Precision read(const Guess& state, std::size_t index) {
    const std::size_t first = firsts_[index];
    const Eigen::Index size = model_->size();
    const Linearisation at = model_->linearisation(state, size, *results_, first);
    Precision result;
    result.passed = at.passed;
    if (!at.passed) return result;
    const OutputVector outputs = outputs_at(first);
    std::ranges::copy(outputs, result.value.begin());
    Eigen::Matrix<double, output_count, Eigen::Dynamic, 0, output_count, most_unknowns> rates(
        output_count, size);
    for (Eigen::Index i = 0; i < size; ++i)
      rates.col(i) = (outputs_at(first + 1 + static_cast<std::size_t>(i)) - outputs) /
                     model_->probe_step(state.unknowns, i);

    const Elimination elimination(at.slopes, model_->inner());
    const Gains gains = gains_of(at, elimination, result.signal);
    Unknowns unknown_variance = gains.rowwise().squaredNorm();
    OutputVector variance = OutputVector::Zero();
    for (Residuals& parts : result.variances) parts.resize(gains.cols());
    for (Eigen::Index k = 0; k < gains.cols(); ++k) {
      const OutputVector part = rates.lazyProduct(gains.col(k)).cwiseAbs2();
      variance += part;
      result.variances[0][k] = part[output::mass_flow];
      result.variances[1][k] = part[output::gas_fraction];
    }
    result.chi_square = at.residuals.squaredNorm();
    Eigen::MatrixXd covariance;
    for (std::size_t point = first + 1 + static_cast<std::size_t>(size); point < firsts_[index + 1];
         ++point) {
      // A parameter that chokes the flow within a hundredth of its error leaves nothing certain.
      if (!results_->ok(point)) {
        variance.setConstant(infinity);
        break;
      }
      const Residuals shift =
          (residuals_at(*state.row, *results_, point) - at.residuals) / probe_share;
      const Unknowns moved = gains.lazyProduct(shift);
      variance +=
          ((outputs_at(point) - outputs) / probe_share - rates.lazyProduct(moved)).cwiseAbs2();
      unknown_variance += moved.cwiseAbs2();
      if (covariance.size() == 0) covariance.setIdentity(shift.size(), shift.size());
      covariance += shift * shift.transpose();
    }
    if (covariance.size() > 0) result.chi_square = least_misfit(at, covariance);
    if (elimination.is_singular()) variance.setConstant(infinity);
    std::ranges::copy(variance.cwiseSqrt().eval(), result.sd.begin());
    result.widest_sd = elimination.is_singular() ? infinity : 0;
    for (Eigen::Index i = 0; i < model_->inner(); ++i)
      result.widest_sd =
          std::max(result.widest_sd, sqrt(unknown_variance[i]) / model_->bounds(i).width());
    if (model_->has_composition())
      result.widest_sd = std::max(result.widest_sd, result.sd[output::gas_fraction] /
                                                        (model_->gas_fractions().width() + tiny));
    return result;
  }

 private:
  /// The least-squares change of the unknowns for a unit change of each residual.
  [[nodiscard]] Gains gains_of(const Linearisation& at, const Elimination& elimination,
                               Residuals& signal) const {
    const Eigen::Index inner = model_->inner();
    Gains gains(model_->size(), at.residuals.size());
    gains.topRows(inner) = elimination.inverse();
    if (!model_->has_composition()) return gains;
    signal = elimination.remainder(at.slopes.col(inner));
    if (signal.norm() < least_signal) signal.setConstant(least_signal);
    gains.row(inner) = signal.transpose() / signal.squaredNorm();
    gains.topRows(inner) -= elimination.explain(at.slopes.col(inner)).lazyProduct(gains.row(inner));
    return gains;
  }

  /// The misfit under the residuals' full covariance, once the inner unknowns have adjusted to it.
  [[nodiscard]] double least_misfit(const Linearisation& at,
                                    const Eigen::MatrixXd& covariance) const {
    const Eigen::LLT<Eigen::MatrixXd> factor(covariance);
    const Slopes slopes = factor.matrixL().solve(Eigen::MatrixXd(at.slopes));
    const Residuals residuals = factor.matrixL().solve(Eigen::MatrixXd(at.residuals));
    const bool redundant = residuals.size() > model_->size();
    return Elimination(slopes, redundant ? model_->size() : model_->inner())
        .remainder(residuals)
        .squaredNorm();
  }

  OutputVector outputs_at(std::size_t index) {
    const auto point = std::span(points_).subspan(index * width_, width_);
    const Stream<double> stream =
        model_->sweep().stream_at(point, results_->points[index].inlet_pressure);
    Outputs outputs(model_->sweep().rig(), stream);
    const std::size_t named = model_->source().unknowns.size();
    std::ranges::copy(point.last(named + (model_->has_composition() ? 1 : 0)).first(named),
                      &outputs[output::first_unknown]);
    return Eigen::Map<OutputVector>(outputs.data());
  }

  MeterModel* model_;
  std::size_t width_;
  std::vector<double> points_;
  std::vector<std::size_t> firsts_;
  const SweepResults* results_ = nullptr;
};

}  // namespace

std::vector<Precision> precision_at(MeterModel& model, std::span<const Guess> states) {
  Propagation propagation(model);
  for (const Guess& state : states) propagation.add(state);
  propagation.evaluate();
  std::vector<Precision> result;
  result.reserve(states.size());
  for (std::size_t i = 0; i < states.size(); ++i) result.push_back(propagation.read(states[i], i));
  return result;
}

}  // namespace dptrain::inverse

#include "solver/inverse/search/descent.hpp"

#include <algorithm>
#include <numeric>

namespace dptrain::inverse {
namespace {

/// Enough to halve a bracket down to any tolerance, with backtracks between.
constexpr int most_rounds = 80;

/// Until a flow passes, the nth failure lowers the rate by this times n². The tries then span a
/// factor of a million in flow.
constexpr double first_backtrack = 0.05;
constexpr int most_blind_backtracks = 10;
/// Halvings of a step that choked. A node of a profile needs less care than a possible answer.
constexpr int most_free_backtracks = 8;
constexpr int most_node_backtracks = 4;

/// The flow counts as none when the rate still wants to fall by this much, though it moves the
/// readings by under `no_flow_share` of a standard deviation, plus that share squared of the
/// misfit.
constexpr double no_flow_step = -0.1;
constexpr double no_flow_share = 1e-3;

/// One step changes the differentials by no more than these factors, and another inner unknown by
/// no more than half its range, since the slopes say little about what lies further.
constexpr Interval step_factors{0.01, 100};
constexpr double longest_step = 0.5;

/// The composition waits until the inner steps are below this, or their curvature would mislead it.
constexpr double nearly_settled = 0.03;
/// An inner step leaves an error of its square, and of itself times the slopes' own error. The
/// bracket narrows only on a signal this many times as large.
constexpr double trust_factor = 10;
constexpr double slope_error = 1e-4;

/// Along the choking limit, the first scan reaches about two nodes of a profile to each side. Each
/// later one spans a cell of the one before, to each side.
constexpr double first_limit_scan_share = 0.02;
constexpr int limit_scan_reach = 4;
constexpr int limit_scan_levels = 5;
/// Readings are steep there, so a scan's nodes settle to this share of its spacing, and its best
/// more tightly than other roots.
constexpr double limit_scan_node_share = 1e-3;
constexpr double limit_scan_tolerance = 1e-7;
/// From the third scan on, one that leaves more than this share of the misfit is the last.
constexpr double limit_scan_progress = 0.9;

/// One descent's memory between rounds. The composition takes Newton steps on the misfit that the
/// inner unknowns cannot remove, kept safe by its bracket.
class DescentFit : public RowFit {
 public:
  DescentFit(const MeterModel& model, Descent& descent, double tolerance)
      : RowFit{{descent.unknowns},
               descent.row,
               descent.bracket.width() > 0 ? model.size() : model.inner()},
        model_(&model),
        descent_(&descent),
        tolerance_(tolerance),
        free_(descent.bracket.width() > 0) {
    descent.outcome = Outcome::lost;
  }

  bool after_failure() {
    // A reading can rise by twice its slope times the distance to choking, so halving suits it.
    if (has_accepted()) return failures < (free_ ? most_free_backtracks : most_node_backtracks);
    if (model_->has_rate()) trial[0] -= first_backtrack * failures * failures;
    return model_->has_rate() && failures < most_blind_backtracks;
  }

  bool step(Linearisation& at) {
    descent_->outcome = Outcome::blocked;
    descent_->remainder = at.residuals;
    Unknowns step = plan(at);
    if (hold_bounded(step, at.slopes)) step = plan(at);
    const bool no_flow =
        model_->has_rate() && step[0] < no_flow_step &&
        at.slopes.col(0).norm() < no_flow_share * (1 + no_flow_share * at.residuals.norm());
    if (no_flow) step[0] = 0;
    // Differentials go as the exponential of twice the rate.
    if (model_->has_rate())
      step[0] = 0.5 * log(between(1 + 2 * step[0], step_factors.low, step_factors.high));
    if (model_->has_rate() && !free_) step[0] = damped(step[0]);
    for (Eigen::Index i = model_->has_rate() ? 1 : 0; i < model_->inner(); ++i)
      step[i] = between(step[i], -longest_step, longest_step);
    for (Eigen::Index i = 0; i < step.size(); ++i)
      trial[i] = model_->confined(i, accepted[i] + step[i]);
    step = trial - accepted;
    if (step.cwiseAbs().maxCoeff() > tolerance_) return true;
    descent_->remainder += at.slopes.lazyProduct(step.head(columns));
    descent_->outcome = stalled_ ? Outcome::stalled : Outcome::settled;
    return false;
  }

  void finish() const {
    descent_->unknowns = descent_->outcome == Outcome::blocked ? accepted : trial;
  }

 private:
  /// Far from any fit, as where a riser's head is wrong at every flow, the steps can swing to and
  /// fro for ever. Once they have turned, the rate is kept between the places where they did.
  double damped(double step) {
    const double here = accepted[0];
    (step > 0 ? rates_.low : rates_.high) = here;
    if (!std::isfinite(rates_.width()) || model_->inner() > 1) return step;
    return std::copysign(std::min(abs(step), 0.5 * rates_.width()), step);
  }

  Unknowns plan(const Linearisation& at) {
    const Eigen::Index inner = model_->inner();
    const Projection projection(at.slopes, inner);
    Unknowns step = Unknowns::Zero(model_->size());
    step.head(inner) = -projection.solve(at.residuals);
    if (!free_) return step;
    const double unsettled = step.cwiseAbs().maxCoeff();
    if (unsettled > nearly_settled) return step;
    const Residuals slope = projection.signal();
    const double newton = outer_step(slope, at.residuals);
    const double doubt =
        trust_factor * unsettled * (unsettled + slope_error) * at.slopes.col(0).norm();
    step[inner] = within_bracket(newton, abs(newton) * slope.norm() > doubt);
    step.head(inner) += step[inner] * projection.following();
    return step;
  }

  /// `trusted` says that the step's direction is sure enough to narrow the bracket.
  double within_bracket(double step, bool trusted) {
    const double here = accepted[model_->inner()];
    Interval& bracket = descent_->bracket;
    const std::size_t ahead = step > 0 ? 1 : 0;
    const double end = step > 0 ? bracket.high : bracket.low;
    if (trusted) {
      (step > 0 ? bracket.low : bracket.high) = here;
      visited_.at(1 - ahead) = true;
    }
    const Interval whole = model_->bounds(model_->inner());
    const bool overshoots = abs(step) > abs(end - here);
    stalled_ = overshoots && !visited_.at(ahead) && end != whole.low && end != whole.high;
    if (!overshoots) return step;
    return (visited_.at(ahead) ? 0.5 : 1) * (end - here);
  }

  /// Takes out of the system each inner unknown that presses against its bound.
  bool hold_bounded(const Unknowns& step, Jacobian& slopes) const {
    bool held = false;
    for (Eigen::Index i = 0; i < model_->inner(); ++i) {
      if (accepted[i] != (step[i] > 0 ? model_->bounds(i).high : model_->bounds(i).low)) continue;
      slopes.col(i).setZero();
      held = true;
    }
    return held;
  }

  const MeterModel* model_;
  Descent* descent_;
  double tolerance_;
  bool free_;
  bool stalled_ = false;
  std::array<bool, 2> visited_{};  // the bracket's two ends
  Interval rates_;
};

}  // namespace

void descend(MeterModel& model, std::span<Descent> descents, double tolerance) {
  std::vector<DescentFit> fits;
  fits.reserve(descents.size());
  for (Descent& descent : descents) fits.emplace_back(model, descent, tolerance);
  gauss_newton(
      std::span(fits), most_rounds,
      [&](const auto& open) { return model.linearise(model.meter(), open); }, &DescentFit::step,
      &DescentFit::after_failure);
  for (const DescentFit& fit : fits) fit.finish();
}

void scan_along_limit(MeterModel& model, Descent& end) {
  const Eigen::Index last = model.inner();
  const Interval bounds = model.bounds(last);
  double spacing = first_limit_scan_share * bounds.width();
  for (int level = 0; level < limit_scan_levels && end.outcome == Outcome::blocked;
       ++level, spacing /= limit_scan_reach) {
    std::vector<Descent> scan;
    for (int k = -limit_scan_reach; k <= limit_scan_reach; ++k) {
      Unknowns& start = scan.emplace_back(Descent{{end.row, end.unknowns}}).unknowns;
      start[last] = between(start[last] + k * spacing, bounds.low, bounds.high);
    }
    descend(model, scan, limit_scan_node_share * spacing);
    Descent best = *std::ranges::min_element(scan, {}, &Descent::misfit);
    best.bracket = {std::max(best.unknowns[last] - 2 * spacing, bounds.low),
                    std::min(best.unknowns[last] + 2 * spacing, bounds.high)};
    descend(model, {&best, 1}, limit_scan_tolerance);
    if (best.misfit() > limit_scan_progress * end.misfit() && level > 1) return;
    if (best.misfit() < end.misfit()) end = best;
  }
}

}  // namespace dptrain::inverse

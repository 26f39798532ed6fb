#include "solver/design/remedies.hpp"

#include <algorithm>

#include "solver/calibration/tolerances.hpp"
#include "solver/case/calibration_record.hpp"
#include "solver/uncertainty/estimate.hpp"

namespace dptrain {
namespace {

constexpr std::size_t most_remedies = 3;
/// An end of the envelope is moved in by this share of its range.
constexpr double narrowing = 0.25;
/// A change helps if it takes this share off the errors, or adds as much of the envelope.
constexpr double least_remedy_gain = 0.02;

void halve(Uncertainty& error) {
  error = {0.5 * error.absolute, 0.5 * error.of_reading, 0.5 * error.of_range};
}

/// The worst error counts as much as all the rest, while it has a bound.
double gain_over(const Judgement& now, const Judgement& then) {
  const double mean = log(now.mean_over_target / then.mean_over_target);
  const double worst = log(now.worst_over_target / then.worst_over_target);
  return std::isfinite(worst) ? 0.5 * (mean + worst) : mean;
}

}  // namespace

std::vector<Remedy> usual_remedies(const Case& c) {
  using enum Remedy::Kind;
  std::vector<Remedy> found{{ranges, c}};
  const auto add = [&](Remedy::Kind kind, const Case& start) -> Case& {
    return found.emplace_back(Remedy{kind, start}).changed;
  };
  for (Sensor& sensor : add(transmitters, c).sensors) {
    halve(sensor.uncertainty);
    halve(sensor.noise);
  }
  for (std::size_t axis = 0; axis < c.envelope.size(); ++axis) {
    const double step = narrowing * c.envelope[axis].range.width();
    if (step == 0) continue;
    add(envelope, c).envelope[axis].range.low += step;
    add(envelope, c).envelope[axis].range.high -= step;
  }
  const Stage planned = c.sizing.calibration;
  if (planned < Stage::two_phase) add(calibration, c).sizing.calibration = Stage::two_phase;
  if (planned == Stage::as_built) add(calibration, c).sizing.calibration = Stage::liquid;
  const PhaseErrors shared = reference_errors(c.sizing);
  if (planned > Stage::as_built)
    add(reference, c).sizing.reference = {{"liquid", 0.5 * shared.liquid},
                                          {"gas", 0.5 * shared.gas}};
  const auto halve_stated = [&](Remedy::Kind kind, const Case& start, Cause cause) {
    for (auto& [name, uncertainty] : add(kind, start).uncertainties) {
      const std::optional<Parameter> parameter = Parameter::find(start, name);
      if (parameter && cause_of(start, *parameter) == cause) halve(uncertainty);
    }
  };
  if (planned < Stage::two_phase && !is_calibrated(c))
    halve_stated(tolerances, with_build_tolerances(c), Cause::hardware);
  if (!c.uncertainties.empty()) halve_stated(conditions, c, Cause::bias);
  return found;
}

std::vector<Remedy> best_remedies(std::vector<Remedy> remedies, const Judgement& now,
                                  const Execution& execution) {
  parallel_for(execution, remedies.size(), [&](std::size_t i) {
    Remedy& remedy = remedies[i];
    if (remedy.kind != Remedy::Kind::ranges && remedy.kind != Remedy::Kind::hardware) {
      remedy.judgement =
          judge(forecast(remedy.changed, forecast_points, Detail::planned, execution.engine));
      return;
    }
    FittedMeter fitted =
        fit_transmitters(remedy.changed, forecast_points, Detail::planned, execution.engine);
    remedy.changed = std::move(fitted.meter);
    remedy.judgement = judge(fitted.forecast);
  });
  std::ranges::stable_sort(remedies, std::greater(), [&](const Remedy& remedy) {
    // Shares that differ by little are left for the errors to order.
    const bool is_cure = remedy.judgement.meets_target() && !now.meets_target() &&
                         remedy.kind != Remedy::Kind::envelope;
    return std::tuple(is_cure && remedy.kind == Remedy::Kind::ranges, is_cure,
                      std::floor(remedy.judgement.usable_share / least_remedy_gain),
                      gain_over(now, remedy.judgement));
  });
  std::vector<Remedy> kept;
  for (Remedy& remedy : remedies) {
    const double more_usable = remedy.judgement.usable_share - now.usable_share;
    const bool helps = more_usable > least_remedy_gain ||
                       (more_usable >= 0 && gain_over(now, remedy.judgement) > least_remedy_gain);
    const bool measures =
        std::min(remedy.judgement.liquid.typical, remedy.judgement.gas.typical) < measurable_error;
    const bool is_repeat = remedy.kind != Remedy::Kind::hardware &&
                           std::ranges::find(kept, remedy.kind, &Remedy::kind) != kept.end();
    if (helps && measures && !is_repeat && kept.size() < most_remedies)
      kept.push_back(std::move(remedy));
  }
  return kept;
}

}  // namespace dptrain

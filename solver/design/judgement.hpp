#pragma once

// A forecast in a few numbers: whether the meter does its duty, and what holds it back.

#include "solver/design/forecast.hpp"

namespace dptrain {

/// Over the envelope. The typical value is the median.
struct Extent {
  double typical = infinity;
  double worst = infinity;
};

struct Judgement {
  Stage stage = Stage::as_built;
  double usable_share = 0;  ///< Of the envelope, within the target in both phases.
  Extent liquid, gas, mass_flow, gas_fraction;
  double pressure_loss = 0;  ///< The greatest.
  double worst_over_target = infinity;
  /// A geometric mean, in which a flow that cannot be measured counts as a vast error.
  double mean_over_target = infinity;
  // What is most often to blame where the target is missed, or else where it is nearest.
  Obstacle obstacle = Obstacle::none;
  ErrorSource dominant_source = {};
  double sensitivity = not_a_number;  ///< The typical one.

  [[nodiscard]] bool meets_target() const { return worst_over_target <= 1; }
};

/// `stage` is one of the forecast's.
Judgement judge(const Forecast& forecast, Stage stage);
/// At the planned stage.
inline Judgement judge(const Forecast& forecast) { return judge(forecast, forecast.planned); }
/// At the first of its stages that meets the target, if one does.
std::optional<Stage> first_to_meet(const Forecast& forecast);

/// Of designs of one layout, the least is the best.
struct Merit {
  /// 0 if it meets the target, and 1 more for each low-range transmitter that this takes. Then come
  /// those that measure every flow, and last the rest.
  std::size_t rank = 0;
  /// The worst error over the target, or in the last rank the mean; with a small charge for each
  /// low range and for the loss, so that neither is spent for nothing.
  double error = 0;

  auto operator<=>(const Merit&) const = default;
};

Merit merit_of(const Case& c, const Forecast& forecast);

}  // namespace dptrain

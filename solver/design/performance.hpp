#pragma once  // Released: add to it, but remove and reshape nothing.

// How well a given train would measure over its envelope.
//
// `survey` is the quick part, which sizing repeats for every design. It runs the forward model on a
// grid over the envelope, and at each point carries the stated uncertainties linearly through the
// inverse. Along the envelope's upper edges it finds the critical flow. Where the readings'
// response to the composition turns round between neighbouring points, it counts a fold.
//
// `assess` is the slow part, for one design. It inverts the grid's exact readings, to find the
// share that is ambiguous or unobservable. It then makes readings with other slip closures and
// inverts them with the case's own, which shows what a wrong closure would cost.
//
// A worst value is the worst on the grid, and may be exceeded between its points; on a fold the
// uncertainty has no bound. Only the total deviations hold the error of the model: at each point,
// how wrongly the case's own closures would read that flow.

#include "solver/map/map.hpp"
#include "solver/run/run.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain {

/// The meter at each point of a grid over the envelope.
struct Survey {
  std::vector<Axis> axes;
  /// `mass_flow`, `gas_fraction`, `pressure_loss`, `critical_fraction`, the standard deviations
  /// that `limit_keys()` names, and then each sensor. NaN where the flow does not pass.
  Frame points;
  /// Each sensor's mean share of the variance of the mass flow and of the gas fraction.
  std::vector<std::array<double, 2>> shares;
  std::size_t folds = 0;  ///< Places where the measurement space turns back on itself.
  double length = 0;
  TypicalErrors errors = {};  ///< The budget of the total deviations.

  /// The largest value over the envelope of a quantity in `limit_keys()`.
  [[nodiscard]] double worst(std::string_view name) const;
  /// The largest reading over its sensor's range; 0 if none has a range.
  [[nodiscard]] double range_used(const Case& c) const;
};

/// `points` is the number along each axis. The case needs sensors that state their uncertainty.
Survey survey(const Case& c, std::size_t points, Engine engine = Engine::automatic);

struct Statistic {
  std::string name;
  Dimension dimension = Dimension::none;
  double worst = not_a_number;
  double typical = not_a_number;    ///< The median.
  double mass_flow = not_a_number;  ///< Where it is worst.
  double gas_fraction = not_a_number;
};

struct SensorNeed {
  std::string name;
  Interval readings;
  std::array<double, 2> shares{};
};

/// The errors of this case's inverse when another slip closure is the true one.
struct ClosureError {
  std::string slip;
  Statistic mass_flow;  ///< Relative.
  Statistic gas_fraction;
  double unsolved_share = 0;  ///< These count by their nearest state.
};

struct Assessment {
  Survey grid;
  std::vector<Statistic> statistics;
  std::vector<SensorNeed> sensors;
  std::vector<ClosureError> closures;
  std::vector<NamedValue>
      shares;  ///< Of the envelope: choked, ambiguous, unobservable, beyond_range.
  std::vector<std::string> warnings;
  bool uses_slip = true;  ///< It does not if every element follows a correlation.
};

inline constexpr std::size_t assessment_points = 25;

/// `grid` is a survey of the same case.
Assessment assess(const Case& c, Survey grid, const Execution& execution = {});

}  // namespace dptrain

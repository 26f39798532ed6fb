#pragma once  // Released: add to it, but remove and reshape nothing.

// Choosing a train's parameters for the least worst-case uncertainty or loss, within limits.
//
// A design is a point in a unit cube, with an edge for each varied parameter, and is judged by a
// coarse `survey` of its envelope. The goal and each value over its limit are taken as logarithms,
// so that their units do not matter.
//
// 1. A controlled random search (NLopt's CRS2) covers the cube, with a penalty for broken limits.
// 2. COBYLA polishes the continuous parameters with the limits as constraints. That is repeated at
//    the neighbouring values of each listed parameter, until no neighbour is better.
// 3. The winner gets a fine survey. A limit that only this shows to be broken is tightened by the
//    difference, and step 2 runs again. Last, CVODE checks the limits.
//
// If no design meets every limit, each limit in turn becomes the goal, to find how far it must
// give. The search is random and finite: one seed gives one design, which is not proved to be the
// best.

#include "solver/design/performance.hpp"

namespace dptrain {

/// A limit, and the worst that a design does against it.
struct LimitCheck {
  std::string name;
  Dimension dimension = Dimension::none;
  double limit = 0;
  double value = 0;

  [[nodiscard]] bool is_met() const { return value <= limit; }
};

struct Design {
  Case sized;
  std::vector<Parameter> parameters;  ///< Those that were varied.
  /// If a limit is not met, this is the design that needs it to give the least.
  std::vector<LimitCheck> limits;
  Survey grid;  ///< With `assessment_points`.
  std::size_t designs_tried = 0;

  [[nodiscard]] bool is_feasible() const;
};

// Points along each axis: of the search, and of its winner's check by CVODE.
inline constexpr std::size_t search_points = 7;
inline constexpr std::size_t check_points = 13;

/// The limits of the case's `sizing`, against a survey of it.
std::vector<LimitCheck> check_limits(const Case& c, const Survey& grid);
/// The same, with a survey of its own that has `points` along each axis.
std::vector<LimitCheck> check_limits(const Case& c, std::size_t points, Engine engine);
/// The stated limit or its default; NaN if there is neither.
double limit_on(const Sizing& sizing, std::string_view name);
/// What is minimised if the case names nothing.
std::string default_goal(const Case& c);

/// With nothing to vary, the design is the case itself.
Design size(const Case& c, std::uint64_t seed = 1, const Execution& execution = {});

/// The best accuracy at each of `count` limits on the pressure loss, spread over what the varied
/// parameters can reach. The columns are the loss, the accuracy and the parameters.
Frame trade_off(const Case& c, std::size_t count, std::uint64_t seed = 1,
                const Execution& execution = {});

}  // namespace dptrain

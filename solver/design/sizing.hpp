#pragma once

// Choosing a train's parameters for the least worst-case uncertainty or loss, within limits.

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

/// With nothing to vary, the design is the case itself.
Design size(const Case& c, std::uint64_t seed = 1, const Execution& execution = {});

/// The best accuracy at each of `count` limits on the pressure loss, spread over what the varied
/// parameters can reach. The columns are the loss, the accuracy and the parameters.
Frame trade_off(const Case& c, std::size_t count, std::uint64_t seed = 1,
                const Execution& execution = {});

}  // namespace dptrain

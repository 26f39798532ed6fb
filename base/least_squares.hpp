#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/key.hpp"

namespace dptrain {

/// NaN marks a residual that has no value at these parameters.
using ResidualFunction = std::function<std::vector<double>(std::span<const double> parameters)>;

struct LeastSquares {
  std::vector<double> parameters;
  bool converged = false;
  double sum_of_squares = 0;
  std::size_t count = 0;  ///< Of the residuals that have a value.
  /// For residuals of unit variance. NaN for a parameter in one of the `inseparable` groups.
  std::vector<double> standard_errors;
  std::vector<std::vector<std::size_t>> inseparable;
};

/// `scales` are the parameters' typical sizes. A missing residual counts as `penalty`.
LeastSquares fit_least_squares(const ResidualFunction& residuals, std::vector<double> start,
                               const std::vector<double>& scales, double penalty);

}  // namespace dptrain

#pragma once  // Released: add to it, but remove and reshape nothing.

// Nonlinear least squares, with standard errors.
//
// Eigen's Levenberg–Marquardt minimises the sum of the squared residuals, with each parameter
// divided by its typical size. Slopes are central differences, or one-sided where a residual has a
// value on one side only. A residual without a value counts as a fixed penalty, so a step that
// loses one is refused; choose a penalty well above the residuals at the start.
//
// The standard errors come from the singular value decomposition of the slopes at the answer, with
// each column scaled to length 1. A singular value near zero is a combination of parameters that
// the data do not see; those parameters are reported as a group, and get no standard error.
//
// The minimum is a local one, and the errors are linear estimates. There must be at least as many
// residuals as parameters, and the same number at every call.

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

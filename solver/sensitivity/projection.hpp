#pragma once

// Small linear least squares by variable projection. The "inner" unknowns are well determined, and
// are solved for. An "outer" one after them may hardly be, and is found from what they leave.

#include <Eigen/Core>

#include "base/number.hpp"

namespace dptrain {

// These sizes are kept on the stack.
inline constexpr int most_sensors = 16;
inline constexpr int most_unknowns = 7;

using Unknowns = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, most_unknowns, 1>;
using Residuals = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, most_sensors, 1>;
using Jacobian =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, most_sensors, most_unknowns>;
using Gains = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, most_unknowns, most_sensors>;

class Projection {
 public:
  /// `slopes` has `inner` columns, or one more. It must outlive this.
  Projection(const Jacobian& slopes, Eigen::Index inner);

  /// The change of the inner unknowns that comes nearest to changing the residuals by `change`.
  [[nodiscard]] Unknowns solve(const Residuals& change) const {
    return inverse_.lazyProduct(change);
  }
  /// What is left of `change` after that.
  [[nodiscard]] Residuals remainder(const Residuals& change) const {
    return change - slopes_->leftCols(inner()).lazyProduct(solve(change));
  }
  /// How the inner unknowns follow the outer one, and how the residuals then move with it.
  [[nodiscard]] Unknowns following() const { return -solve(slopes_->col(inner())); }
  [[nodiscard]] Residuals signal() const { return remainder(slopes_->col(inner())); }
  /// The pseudo-inverse of all the slopes. No signal gives vast gains, and no division by zero.
  [[nodiscard]] Gains gains() const;
  /// Whether the inner unknowns cannot be told apart.
  [[nodiscard]] bool is_singular() const { return singular_; }

 private:
  [[nodiscard]] Eigen::Index inner() const { return inverse_.rows(); }

  const Jacobian* slopes_;
  Gains inverse_;
  bool singular_ = false;
};

/// The step of the outer unknown to the least squares.
inline double outer_step(const Residuals& signal, const Residuals& residuals) {
  return -signal.dot(residuals) / (signal.squaredNorm() + tiny);
}

}  // namespace dptrain

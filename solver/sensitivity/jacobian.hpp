#pragma once

// Jacobians by finite differences, at many points at a time so that their marches fill the lanes.
// Every slope of the forward model comes from here.

#include <Eigen/Core>
#include <functional>
#include <span>

namespace dptrain {

// The steps are large against the noise of a march, which would swamp the usual root of the
// machine's precision, and small against the readings' curvature.
inline constexpr double state_step = 1e-5;      ///< In a measure of the flow that is of size 1.
inline constexpr double parameter_step = 1e-4;  ///< As a share of a parameter's size.
inline constexpr double deviation_step = 1e-2;  ///< As a share of a standard deviation.

/// Gives a column of values for each column of `points`, with NaN where there is none. `centres`
/// says for each which of the Jacobians it is for.
using BatchFunction = std::function<Eigen::MatrixXd(const Eigen::MatrixXd& points,
                                                    std::span<const Eigen::Index> centres)>;

enum class Difference : std::uint8_t {
  forward,      ///< A slope is NaN if either end has no value.
  either_side,  ///< It is then taken backward, and failing that is 0.
  central,      ///< Likewise, but it is the mean where both sides have one.
};

struct Jacobians {
  Eigen::MatrixXd values;  ///< A column for each point.
  Eigen::MatrixXd slopes;  ///< Each point's Jacobian, side by side.

  [[nodiscard]] auto at(Eigen::Index point) const {
    const Eigen::Index width = slopes.cols() / values.cols();
    return slopes.middleCols(point * width, width);
  }
};

/// At each column of `points`, with its own signed `steps`. A step of 0 costs nothing, and gives a
/// slope of 0.
Jacobians jacobian(const BatchFunction& f, const Eigen::MatrixXd& points,
                   const Eigen::MatrixXd& steps, Difference difference = Difference::forward);

/// A function of one point as one of many.
BatchFunction point_by_point(std::function<Eigen::VectorXd(const Eigen::VectorXd&)> f);

}  // namespace dptrain

#include "solver/sensitivity/jacobian.hpp"

#include <vector>

namespace dptrain {

using Eigen::Index;
using Eigen::MatrixXd;

Jacobians jacobian(const BatchFunction& f, const MatrixXd& points, const MatrixXd& steps,
                   Difference difference) {
  const Index size = points.rows();
  // Each point, and then its probes.
  MatrixXd probes(size, points.cols() + (steps.array() != 0).count());
  std::vector<Index> centres;
  centres.reserve(static_cast<std::size_t>(probes.cols()));
  for (Index i = 0, k = 0; i < points.cols(); ++i) {
    for (Index j = -1; j < size; ++j) {
      if (j >= 0 && steps(j, i) == 0) continue;
      probes.col(k) = points.col(i);
      if (j >= 0) probes(j, k) += steps(j, i);
      centres.push_back(i);
      ++k;
    }
  }
  const MatrixXd values = f(probes, centres);
  Jacobians found{MatrixXd(values.rows(), points.cols()),
                  MatrixXd::Zero(values.rows(), points.size())};
  for (Index i = 0, k = 0; i < points.cols(); ++i) {
    found.values.col(i) = values.col(k++);
    for (Index j = 0; j < size; ++j) {
      if (steps(j, i) != 0)
        found.slopes.col(i * size + j) = (values.col(k++) - found.values.col(i)) / steps(j, i);
    }
  }
  const bool is_central = difference == Difference::central;
  if (difference == Difference::forward || (!is_central && found.slopes.allFinite())) return found;
  MatrixXd backward = -steps;
  for (Index k = 0; !is_central && k < backward.size(); ++k) {
    if (found.slopes.col(k).allFinite()) backward(k) = 0;
  }
  found.slopes =
      found.slopes.binaryExpr(jacobian(f, points, backward).slopes, [=](double a, double b) {
        if (!std::isfinite(a)) return std::isfinite(b) ? b : 0;
        return is_central && std::isfinite(b) ? 0.5 * (a + b) : a;
      });
  return found;
}

BatchFunction point_by_point(std::function<Eigen::VectorXd(const Eigen::VectorXd&)> f) {
  return [f = std::move(f)](const MatrixXd& points, std::span<const Index> /*centres*/) {
    MatrixXd values;
    for (Index k = 0; k < points.cols(); ++k) {
      const Eigen::VectorXd value = f(points.col(k));
      values.resize(value.size(), points.cols());
      values.col(k) = value;
    }
    return values;
  };
}

}  // namespace dptrain

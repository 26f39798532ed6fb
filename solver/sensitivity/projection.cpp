#include "solver/sensitivity/projection.hpp"

#include <Eigen/QR>

namespace dptrain {
namespace {

/// Unknowns whose scaled slopes are dependent to within this cannot be told apart.
constexpr double rank_threshold = 1e-9;
constexpr double least_signal = 1e-12;

}  // namespace

Projection::Projection(const Jacobian& slopes, Eigen::Index inner)
    : slopes_(&slopes), inverse_(Gains::Zero(inner, slopes.rows())) {
  if (inner == 1) {
    const double norm = slopes.col(0).squaredNorm();
    singular_ = norm == 0;
    if (!singular_) inverse_ = slopes.col(0).transpose() / norm;
  } else if (inner > 1) {
    const Eigen::VectorXd scales =
        (slopes.leftCols(inner).colwise().norm().array() + tiny).inverse();
    Eigen::CompleteOrthogonalDecomposition<Eigen::MatrixXd> factors;
    factors.setThreshold(rank_threshold).compute(slopes.leftCols(inner) * scales.asDiagonal());
    singular_ = factors.rank() < inner;
    inverse_ = scales.asDiagonal() * Eigen::MatrixXd(factors.pseudoInverse());
  }
}

Gains Projection::gains() const {
  if (slopes_->cols() == inner()) return inverse_;
  Residuals left = signal();
  if (left.norm() < least_signal) left.setConstant(least_signal);
  Gains all(inner() + 1, slopes_->rows());
  all.row(inner()) = left.transpose() / left.squaredNorm();
  all.topRows(inner()) = inverse_ + following().lazyProduct(all.row(inner()));
  return all;
}

}  // namespace dptrain

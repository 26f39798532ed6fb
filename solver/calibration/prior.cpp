#include "solver/calibration/prior.hpp"

#include <Eigen/Cholesky>

namespace dptrain {
namespace {

/// A confined value stays this many standard deviations from its limit, clear of rounding.
constexpr double limit_margin = 1e-6;

}  // namespace

bool Prior::has(const Parameter& parameter) const { return parameter.overlaps_any(parameters_); }

void Prior::add(const Parameter& parameter, double sd) {
  if (!has(parameter) && sd > 0) add({parameter}, Eigen::MatrixXd::Constant(1, 1, square(sd)));
}

void Prior::add(const std::vector<Parameter>& parameters, const Eigen::MatrixXd& covariance) {
  const Eigen::Index first = size();
  const Eigen::Index count = std::ssize(parameters);
  parameters_.insert(parameters_.end(), parameters.begin(), parameters.end());
  centre_.conservativeResize(first + count);
  factor_.conservativeResizeLike(Eigen::MatrixXd::Zero(size(), size()));
  factor_.bottomRightCorner(count, count) = covariance.llt().matrixL();
  for (Eigen::Index i = first; i < size(); ++i) {
    centre_[i] = parameters_[static_cast<std::size_t>(i)].get(case_);
    if (is_logarithmic(i)) factor_.row(i) /= centre_[i];
  }
}

Eigen::VectorXd Prior::values_at(const Eigen::VectorXd& point) const {
  Eigen::VectorXd values = factor_ * point;
  for (Eigen::Index i = 0; i < size(); ++i)
    values[i] = is_logarithmic(i) ? centre_[i] * exp(values[i]) : centre_[i] + values[i];
  return values;
}

Case Prior::case_at(const Eigen::VectorXd& point) const {
  Case c = case_;
  const Eigen::VectorXd values = values_at(point);
  for (Eigen::Index i = 0; i < size(); ++i)
    parameters_[static_cast<std::size_t>(i)].set(c, values[i]);
  return c;
}

Eigen::VectorXd Prior::confined(const Eigen::VectorXd& point) const {
  Eigen::VectorXd offsets = factor_ * point;
  for (Eigen::Index i = 0; i < size(); ++i) {
    const auto offset_of = [&](double value) {
      return is_logarithmic(i) ? log(value / centre_[i]) : value - centre_[i];
    };
    const Interval allowed = parameters_[static_cast<std::size_t>(i)].key().allowed;
    const double margin = limit_margin * factor_(i, i);
    offsets[i] =
        between(offsets[i], offset_of(allowed.low) + margin, offset_of(allowed.high) - margin);
  }
  return factor_.triangularView<Eigen::Lower>().solve(offsets);
}

Eigen::MatrixXd Prior::covariance_at(const Eigen::VectorXd& point,
                                     const Eigen::MatrixXd& covariance) const {
  Eigen::MatrixXd slopes = factor_;
  const Eigen::VectorXd values = values_at(point);
  for (Eigen::Index i = 0; i < size(); ++i) {
    if (is_logarithmic(i)) slopes.row(i) *= values[i];
  }
  const Eigen::MatrixXd product = slopes * covariance * slopes.transpose();
  return 0.5 * (product + product.transpose());
}

}  // namespace dptrain

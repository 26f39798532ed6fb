#include "base/least_squares.hpp"

#include <Eigen/SVD>
#include <algorithm>
#include <unsupported/Eigen/LevenbergMarquardt>

namespace dptrain {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A direction in which the residuals change by less than this share is one that the data miss.
constexpr double least_singular_value = 1e-6;

/// The residuals as Eigen's minimiser wants them, in parameters of size 1.
class Objective : public Eigen::DenseFunctor<double> {
 public:
  Objective(const ResidualFunction& residuals, const std::vector<double>& scales, int count,
            double penalty)
      : DenseFunctor(static_cast<int>(scales.size()), count),
        residuals_(&residuals),
        scales_(Eigen::Map<const VectorXd>(scales.data(), inputs())),
        penalty_(penalty) {}

  [[nodiscard]] const VectorXd& scales() const { return scales_; }

  [[nodiscard]] VectorXd raw(const VectorXd& x) const {
    const VectorXd parameters = x.cwiseProduct(scales_);
    const std::vector<double> found =
        (*residuals_)({parameters.data(), static_cast<std::size_t>(parameters.size())});
    return Eigen::Map<const VectorXd>(found.data(), values());
  }

  int operator()(const VectorXd& x, VectorXd& result) const {
    result = raw(x);
    result = result.array().isFinite().select(result, penalty_);
    return 0;
  }

  int df(const VectorXd& x, MatrixXd& slopes) const {
    const VectorXd here = raw(x);
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      const double step = 1e-4 * std::max(abs(x[i]), 0.1);
      const VectorXd above = (raw(x + step * VectorXd::Unit(x.size(), i)) - here) / step;
      const VectorXd below = (here - raw(x - step * VectorXd::Unit(x.size(), i))) / step;
      slopes.col(i) = above.binaryExpr(below, [](double a, double b) {
        if (std::isfinite(a)) return std::isfinite(b) ? 0.5 * (a + b) : a;
        return std::isfinite(b) ? b : 0;
      });
    }
    return 0;
  }

 private:
  const ResidualFunction* residuals_;
  VectorXd scales_;
  double penalty_;
};

void add_errors(const MatrixXd& slopes, const VectorXd& scales, LeastSquares& result) {
  const VectorXd norms = slopes.colwise().norm();
  const VectorXd inverse_norms =
      (norms.array() > 1e-9 * norms.maxCoeff()).select(norms.cwiseInverse(), 0);
  const Eigen::JacobiSVD<MatrixXd> svd(slopes * inverse_norms.asDiagonal(), Eigen::ComputeFullV);
  VectorXd variances = VectorXd::Zero(scales.size());
  for (Eigen::Index k = 0; k < scales.size(); ++k) {
    const auto direction = svd.matrixV().col(k);
    if (svd.singularValues()[k] > least_singular_value) {
      variances += (direction / svd.singularValues()[k]).cwiseAbs2();
      continue;
    }
    std::vector<std::size_t> group;
    for (Eigen::Index i = 0; i < scales.size(); ++i) {
      if (abs(direction[i]) < 0.02) continue;
      group.push_back(static_cast<std::size_t>(i));
      variances[i] = not_a_number;
    }
    if (std::ranges::find(result.inseparable, group) == result.inseparable.end())
      result.inseparable.push_back(group);
  }
  const VectorXd errors = variances.cwiseSqrt().cwiseProduct(inverse_norms).cwiseProduct(scales);
  result.standard_errors.assign(errors.begin(), errors.end());
}

}  // namespace

LeastSquares fit_least_squares(const ResidualFunction& residuals, std::vector<double> start,
                               const std::vector<double>& scales, double penalty) {
  Objective objective(residuals, scales, static_cast<int>(residuals(start).size()), penalty);
  VectorXd x =
      Eigen::Map<VectorXd>(start.data(), objective.inputs()).cwiseQuotient(objective.scales());
  Eigen::LevenbergMarquardt<Objective> minimiser(objective);
  minimiser.setFtol(1e-12);
  minimiser.setXtol(1e-10);
  minimiser.setFactor(1);
  minimiser.setMaxfev(500);
  const auto status = minimiser.minimize(x);

  LeastSquares result;
  result.converged = status != Eigen::LevenbergMarquardtSpace::TooManyFunctionEvaluation &&
                     status != Eigen::LevenbergMarquardtSpace::ImproperInputParameters;
  const VectorXd parameters = x.cwiseProduct(objective.scales());
  result.parameters.assign(parameters.begin(), parameters.end());
  for (const double residual : objective.raw(x)) {
    if (!std::isfinite(residual)) continue;
    result.sum_of_squares += square(residual);
    ++result.count;
  }
  MatrixXd slopes(objective.values(), objective.inputs());
  objective.df(x, slopes);
  add_errors(slopes, objective.scales(), result);
  return result;
}

}  // namespace dptrain

#include "solver/sensitivity/least_squares.hpp"

#include <Eigen/SVD>
#include <algorithm>
#include <unsupported/Eigen/LevenbergMarquardt>

#include "solver/sensitivity/jacobian.hpp"

namespace dptrain {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A direction in which the residuals change by less than this share is one that the data miss.
constexpr double least_singular_value = 1e-6;
/// A parameter with a smaller part than this in such a direction is not blamed for it.
constexpr double least_part_in_direction = 0.02;
/// Slopes below this share of the largest are rounding, which scaling to length 1 would magnify.
constexpr double least_slope_share = 1e-9;

/// Below this share of its typical size a parameter's step stops shrinking, so it can cross zero.
constexpr double least_stepped_size = 0.1;

/// The relative changes at which the fit stops. Both are far below any standard error, so that
/// exact data give their parameters back.
constexpr double sum_of_squares_tolerance = 1e-12;
constexpr double parameter_tolerance = 1e-10;
/// The first step is at most this times the size of the parameters. Eigen's 100 would leap to
/// values at which a model has no answer.
constexpr double first_step_bound = 1;
/// Ends a fit that wanders; one that converges takes a small part of these.
constexpr int most_evaluations = 500;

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
    slopes =
        jacobian(point_by_point([this](const VectorXd& at) { return raw(at); }), x,
                 parameter_step * x.cwiseAbs().cwiseMax(least_stepped_size), Difference::central)
            .slopes;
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
      (norms.array() > least_slope_share * norms.maxCoeff()).select(norms.cwiseInverse(), 0);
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
      if (abs(direction[i]) < least_part_in_direction) continue;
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
  minimiser.setFtol(sum_of_squares_tolerance);
  minimiser.setXtol(parameter_tolerance);
  minimiser.setFactor(first_step_bound);
  minimiser.setMaxfev(most_evaluations);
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

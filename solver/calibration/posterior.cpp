#include "solver/calibration/posterior.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "solver/sensitivity/gauss_newton.hpp"
#include "solver/sensitivity/jacobian.hpp"

namespace dptrain {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Of the prior's t. Ten standard deviations then cost a χ² of 13, and a hundred cost 31.
constexpr double prior_freedom = 4;
/// The first descent has a prior this much wider, so as not to stop at the foot of its tails.
constexpr double first_looseness = 10;

/// The scatter starts above any that is likely, and cannot fall so low that it never comes back.
constexpr double first_scatter = 0.05;
constexpr double least_scatter = 1e-7;
/// REML updates of the variance components for each Jacobian.
constexpr int reml_updates = 6;
/// Scatter is kept if it lowers the deviance by this, which chance does about once in twenty fits.
constexpr double significant_deviance = 6;
/// A part under this share of the largest is left out of the case.
constexpr double negligible_part = 0.02;

/// A descent ends at a step that gains less χ² than this, which is a fifth of a standard error.
constexpr double least_gain = 0.04;
constexpr int most_steps = 30;
constexpr int most_halvings = 10;

/// Readings are too steep to fit within this share of choking. The same step gives the flow's
/// slope.
constexpr double choking_margin = 0.02;
/// A run without that margin is tried at flows whose logarithms are lower by the first of these,
/// and then by this factor more each time, to a twentieth of its own.
constexpr double first_backtrack = 0.01;
constexpr double backtrack_growth = 1.5;
constexpr double longest_backtrack = 3;
/// Each reading of such a run is in doubt by what this share of its flow would change.
constexpr double choked_scatter = 0.01;
/// The χ² of a run for which no flow passes.
constexpr double lost_run_cost = 1e4;

/// A misfit under a tenth of a standard deviation is as good as none; this is its square.
constexpr double least_misfit = 0.01;

double log_determinant(const Eigen::LLT<MatrixXd>& factor) {
  return 2 * factor.matrixLLT().diagonal().array().log().sum();
}

double negative_log_prior_at(const VectorXd& point, double looseness) {
  return prior_freedom * ((point / looseness).array().square() / prior_freedom).log1p().sum();
}

/// The curvature of the parabola that touches half of that at the point.
VectorXd prior_weights(const VectorXd& point, double looseness) {
  return (square(looseness) + point.array().square() / prior_freedom).inverse();
}

}  // namespace

/// One row, as a model predicts it.
struct Fitter::Run {
  std::size_t row;
  Index group;
  double flow_share;   ///< At which it was marched.
  VectorXd marched;    ///< The errors there.
  VectorXd variances;  ///< The sensors'.
  MatrixXd parts;      ///< How each part of the scatter moves the readings; the flow's comes last.

  [[nodiscard]] VectorXd errors() const { return marched - log(flow_share) * parts.rightCols(1); }

  /// Of the errors' covariance.
  [[nodiscard]] Eigen::LLT<MatrixXd> factor(const Eigen::MatrixX2d& scatter) const {
    MatrixXd covariance = parts * scatter.col(group).asDiagonal() * parts.transpose();
    covariance.diagonal() += variances;
    if (flow_share < 1) covariance.diagonal() += (choked_scatter * parts.rightCols(1)).cwiseAbs2();
    return covariance.llt();
  }

  [[nodiscard]] double chi_square(const Eigen::MatrixX2d& scatter) const {
    return factor(scatter).matrixL().solve(errors()).squaredNorm();
  }
};

/// The errors as straight lines through one point.
class Fitter::Linearised {
 public:
  Linearised(const Fitter& fitter, const std::vector<Run>& runs, const VectorXd& point)
      : point_(point) {
    Rows rows;
    std::vector<double> shares;
    MatrixXd marched(fitter.sensors_, runs.size());
    for (const Run& run : runs) {
      marched.col(std::ssize(rows)) = run.marched;
      rows.push_back(run.row);
      shares.push_back(run.flow_share);
    }
    const auto errors = [&](const VectorXd& at) -> VectorXd {
      return (at == point ? marched : fitter.errors_at(at, rows, shares)).reshaped();
    };
    // A slope is taken backwards where a limit or choking is in the way.
    const MatrixXd slopes =
        jacobian(point_by_point(errors), point, VectorXd::Constant(point.size(), deviation_step),
                 Difference::either_side)
            .slopes;
    for (const Run& run : runs)
      lines_.push_back(
          {&run, slopes.middleRows(std::ssize(lines_) * fitter.sensors_, fitter.sensors_)});
  }

  struct Solution {
    VectorXd step;
    MatrixXd covariance;
    double gain = 0;      ///< In χ².
    double deviance = 0;  ///< −2 ln of the scatter's restricted likelihood, but for a constant.
    Eigen::MatrixX2d scatter;  ///< A better estimate.
  };

  /// The least squares under this scatter, with a parabola of these weights for the prior.
  [[nodiscard]] Solution solve(const Eigen::MatrixX2d& scatter, const VectorXd& weights) {
    MatrixXd curvature = weights.asDiagonal();
    VectorXd gradient = weights.cwiseProduct(point_);
    Solution solution;
    for (Line& line : lines_) {
      const Eigen::LLT<MatrixXd> factor = line.run->factor(scatter);
      line.weighted_slopes = factor.matrixL().solve(line.slopes);
      line.weighted_errors = factor.matrixL().solve(line.run->errors());
      line.weighted_parts = factor.matrixL().solve(line.run->parts);
      curvature += line.weighted_slopes.transpose().lazyProduct(line.weighted_slopes);
      gradient += line.weighted_slopes.transpose() * line.weighted_errors;
      solution.deviance += log_determinant(factor);
    }
    const Eigen::LLT<MatrixXd> factor(curvature);
    solution.covariance = factor.solve(MatrixXd::Identity(point_.size(), point_.size()));
    solution.step = -factor.solve(gradient);
    solution.gain = -gradient.dot(solution.step);
    solution.deviance +=
        log_determinant(factor) + weights.dot((point_ + solution.step).cwiseAbs2());

    // Each part is scaled by the errors seen along it, over those that this scatter would leave.
    Eigen::ArrayX2d seen = Eigen::ArrayX2d::Zero(scatter.rows(), 2);
    Eigen::ArrayX2d expected = seen;
    for (const Line& line : lines_) {
      const VectorXd left = line.weighted_errors + line.weighted_slopes * solution.step;
      const MatrixXd& parts = line.weighted_parts;
      const MatrixXd fitted = parts.transpose().lazyProduct(line.weighted_slopes);
      solution.deviance += left.squaredNorm();
      seen.col(line.run->group) += (parts.transpose() * left).array().square();
      expected.col(line.run->group) +=
          parts.colwise().squaredNorm().transpose().array() -
          fitted.lazyProduct(solution.covariance).cwiseProduct(fitted).rowwise().sum().array();
    }
    solution.scatter = (expected > 0)
                           .select(scatter.array() * seen / expected, 0)
                           .max(square(least_scatter))
                           .min(1);
    return solution;
  }

 private:
  struct Line {
    const Run* run;
    MatrixXd slopes;
    // Over the factor of the errors' covariance.
    MatrixXd weighted_slopes = {};
    VectorXd weighted_errors = {};
    MatrixXd weighted_parts = {};
  };

  VectorXd point_;
  std::vector<Line> lines_;
};

double Posterior::negative_log_prior() const { return negative_log_prior_at(point, 1); }

Misfit& Misfit::operator+=(const Misfit& other) {
  readings += other.readings;
  chi_square += other.chi_square;
  widening += other.widening;
  return *this;
}

double Misfit::size() const {
  return sqrt(chi_square / readings * exp(widening / readings) + least_misfit);
}

Fitter::Fitter(const Runs& runs, const ReferenceFlows& flows, const Prior& prior, Engine engine)
    : runs_(&runs),
      flows_(&flows),
      prior_(&prior),
      engine_(engine),
      sensors_(std::ssize(runs.source().sensors)) {}

MatrixXd Fitter::errors_at(const VectorXd& point, const Rows& rows,
                           const std::vector<double>& shares) const {
  MatrixXd errors = MatrixXd::Constant(sensors_, std::ssize(rows), not_a_number);
  try {
    const Frame found = runs_->errors(prior_->case_at(point), rows, engine_, shares);
    for (std::size_t k = 0; k < found.size(); ++k) {
      for (std::size_t i = 0; i < rows.size(); ++i) {
        errors(static_cast<Index>(k), static_cast<Index>(i)) =
            runs_->is_read(k, rows[i]) ? found[k].numbers[i] : 0;
      }
    }
  } catch (const InputError&) {
    return errors;  // these values make no train
  }
  return errors;
}

std::vector<Fitter::Run> Fitter::runs_at(const VectorXd& point, const Rows& rows) const {
  std::vector<Run> runs;
  Rows open = rows;
  for (double backtrack = 0; backtrack < longest_backtrack && !open.empty();) {
    const Rows tried = std::exchange(open, {});
    Rows twice = tried;
    twice.insert(twice.end(), tried.begin(), tried.end());
    std::vector<double> shares(tried.size(), exp(-backtrack));
    shares.resize(twice.size(), exp(choking_margin - backtrack));
    const MatrixXd errors = errors_at(point, twice, shares);
    for (Index i = 0; i < std::ssize(tried); ++i) {
      const std::size_t row = tried[static_cast<std::size_t>(i)];
      const VectorXd flow_slopes =
          (errors.col(i + std::ssize(tried)) - errors.col(i)) / choking_margin;
      if (!flow_slopes.allFinite()) {
        open.push_back(row);
        continue;
      }
      Run& run = runs.emplace_back(Run{row, flows_->is_two_phase(row) ? 1 : 0, exp(-backtrack),
                                       errors.col(i), VectorXd::Ones(sensors_),
                                       MatrixXd::Zero(sensors_, sensors_ + 1)});
      run.parts.rightCols(1) = flow_slopes;
      for (Index k = 0; k < sensors_; ++k) {
        const auto sensor = static_cast<std::size_t>(k);
        if (!runs_->is_read(sensor, row)) continue;
        run.parts(k, k) = runs_->observed().readings[sensor].numbers[row];
        run.variances[k] = square(runs_->sd(sensor, row));
      }
    }
    backtrack = std::max(first_backtrack, backtrack_growth * backtrack);
  }
  return runs;
}

/// A trial passes if it lowers the cost. It may lie beyond a limit, and is then tried just inside,
/// so that backtracking keeps the direction of the step.
void Fitter::descend(const Rows& rows, double looseness, bool finds_scatter,
                     Posterior& posterior) const {
  struct Evaluation {
    bool passed;
    double gain;
    VectorXd point;
    std::vector<Run> runs;
  };
  const auto cost_of = [&](const VectorXd& point, const std::vector<Run>& runs) {
    double cost = negative_log_prior_at(point, looseness) +
                  lost_run_cost * static_cast<double>(rows.size() - runs.size());
    for (const Run& run : runs) cost += run.chi_square(posterior.scatter);
    return cost;
  };
  Iterate<VectorXd> descent{posterior.point};
  int steps = 0;
  double cost = 0;
  double promised = 0;  // by the whole of the last step
  const auto evaluate = [&](Index /*place*/, const Iterate<VectorXd>& at) {
    VectorXd point = steps == 0 ? at.trial : prior_->confined(at.trial);
    std::vector<Run> runs = runs_at(point, rows);
    const double gain = steps == 0 ? infinity : cost - cost_of(point, runs);
    return Evaluation{gain > 0, gain, std::move(point), std::move(runs)};
  };
  const auto step = [&](Iterate<VectorXd>& at, const Evaluation& found) {
    posterior.point = at.accepted = found.point;
    posterior.rows_used = found.runs.size();
    posterior.converged = found.gain <= least_gain;
    if (posterior.converged || steps++ == most_steps) return false;
    Linearised line(*this, found.runs, found.point);
    const VectorXd weights = prior_weights(found.point, looseness);
    Linearised::Solution solution = line.solve(posterior.scatter, weights);
    for (int pass = 1; finds_scatter && pass < reml_updates; ++pass)
      solution = line.solve(posterior.scatter = solution.scatter, weights);
    posterior.covariance = solution.covariance;
    cost = cost_of(found.point, found.runs);
    promised = solution.gain;
    at.trial = found.point + solution.step;
    return true;
  };
  const auto after_failure = [&](const Iterate<VectorXd>& at) {
    posterior.converged =
        at.failures == most_halvings || std::ldexp(promised, 1 - at.failures) < least_gain;
    return !posterior.converged;
  };
  gauss_newton(
      std::span(&descent, 1), 1 + most_steps * most_halvings,
      [&](const auto& /*open*/) { return evaluate; }, step, after_failure);
}

Posterior Fitter::fit(const Rows& rows) const {
  Posterior posterior{VectorXd::Zero(prior_->size()),
                      {},
                      Eigen::MatrixX2d::Constant(sensors_ + 1, 2, square(first_scatter))};
  // The first scatter stands until the fit is near, since slopes from far off would misjudge it.
  descend(rows, first_looseness, false, posterior);
  descend(rows, first_looseness, true, posterior);
  descend(rows, 1, true, posterior);
  const std::vector<Run> runs = runs_at(posterior.point, rows);
  Linearised line(*this, runs, posterior.point);
  const VectorXd weights = prior_weights(posterior.point, 1);
  for (const Index group : {0, 1}) {
    Eigen::MatrixX2d without = posterior.scatter;
    without.col(group).setZero();
    if (line.solve(without, weights).deviance <
        line.solve(posterior.scatter, weights).deviance + significant_deviance)
      posterior.scatter = without;
  }
  return refit(rows, std::move(posterior));
}

Posterior Fitter::refit(const Rows& rows, Posterior start) const {
  descend(rows, 1, false, start);
  return start;
}

Misfit Fitter::misfit(const Rows& rows, const Posterior& posterior) const {
  const std::vector<Run> runs = runs_at(posterior.point, rows);
  Misfit misfit{.chi_square = lost_run_cost * static_cast<double>(rows.size() - runs.size())};
  for (const std::size_t row : rows) {
    for (Index k = 0; k < sensors_; ++k)
      misfit.readings += runs_->is_read(static_cast<std::size_t>(k), row) ? 1 : 0;
  }
  for (const Run& run : runs) {
    misfit.chi_square += run.chi_square(posterior.scatter);
    misfit.widening +=
        log_determinant(run.factor(posterior.scatter)) - run.variances.array().log().sum();
  }
  return misfit;
}

std::vector<Scatter> Fitter::scatter_of(const Posterior& posterior, bool two_phase) const {
  const VectorXd shares = posterior.scatter.col(two_phase ? 1 : 0).cwiseSqrt();
  std::vector<std::string> names = names_of(runs_->source().sensors);
  names.emplace_back("mass_flow");
  std::vector<Scatter> scatter;
  for (Index part = 0; part < shares.size(); ++part) {
    if (shares[part] > negligible_part * shares.maxCoeff())
      scatter.push_back({names[static_cast<std::size_t>(part)], shares[part]});
  }
  return scatter;
}

}  // namespace dptrain

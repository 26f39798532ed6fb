#pragma once

// The most probable parameters given some runs and a prior, and their covariance.
//
// Gauss–Newton steps minimise χ² plus the prior's term. The prior has the heavy tails of Student's
// t: a parameter stays near its first value unless the data insist, and then it may go far.
//
// Runs scatter about even the best model, from its errors and the reference's. That scatter has a
// part for each sensor, as a share of its reading, and one for the flow, which moves them all. They
// are estimated as the fit goes, by restricted maximum likelihood, and they weight it. Single-phase
// runs have their own, so a poor closure cannot pull the hardware away from what those runs say.
// The weights change at each step, which is why solver/sensitivity/least_squares.hpp does not
// serve.
//
// A run that chokes, or nearly, is marched at a flow that passes, and its readings are carried on
// from there along their slopes. They then count for less, and the fit can cross the limit freely.
//
// The minimum is a local one, and the covariance is a linear estimate.

#include "solver/calibration/prior.hpp"
#include "solver/calibration/runs.hpp"

namespace dptrain {

struct Posterior {
  Eigen::VectorXd point;
  Eigen::MatrixXd covariance;  ///< Of the point.
  /// The variance of each part of the scatter, for single-phase runs and then for two-phase ones.
  /// It is zero unless the runs are clearly further out than the sensors allow.
  Eigen::MatrixX2d scatter;
  bool converged = false;
  std::size_t rows_used = 0;  ///< Those for which some flow passes.

  /// Doubled, to be in the units of χ², but for a constant.
  [[nodiscard]] double negative_log_prior() const;
};

/// How well some runs are predicted. Those of several fits add up.
struct Misfit {
  double readings = 0;
  double chi_square = 0;  ///< Under the sensors' errors and the scatter together.
  double widening =
      0;  ///< The logarithm of the factor by which the scatter grows their determinant.

  Misfit& operator+=(const Misfit& other);
  /// The errors' usual size, in the sensors' standard deviations. An error that the scatter of the
  /// flow explains counts once, however many sensors it moves.
  [[nodiscard]] double size() const;
};

class Fitter {
 public:
  /// The arguments must outlive it.
  Fitter(const Runs& runs, const ReferenceFlows& flows, const Prior& prior, Engine engine);

  [[nodiscard]] Posterior fit(const Rows& rows) const;
  /// Goes on from an earlier fit, with its scatter.
  [[nodiscard]] Posterior refit(const Rows& rows, Posterior start) const;

  [[nodiscard]] Misfit misfit(const Rows& rows, const Posterior& posterior) const;
  /// The scatter of the two-phase runs, or of the others.
  [[nodiscard]] std::vector<Scatter> scatter_of(const Posterior& posterior, bool two_phase) const;

 private:
  struct Run;
  class Linearised;

  /// A column for each row, at these shares of the flows. NaN where there is no answer, and 0 where
  /// there was no reading.
  [[nodiscard]] Eigen::MatrixXd errors_at(const Eigen::VectorXd& point, const Rows& rows,
                                          const std::vector<double>& shares) const;
  /// Those of the rows for which some flow passes.
  [[nodiscard]] std::vector<Run> runs_at(const Eigen::VectorXd& point, const Rows& rows) const;
  void descend(const Rows& rows, double looseness, bool finds_scatter, Posterior& posterior) const;

  const Runs* runs_;
  const ReferenceFlows* flows_;
  const Prior* prior_;
  Engine engine_;
  Eigen::Index sensors_;
};

}  // namespace dptrain

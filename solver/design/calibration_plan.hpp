#pragma once

// The runs that a calibration should make, and what they will leave in doubt.
//
// It is a greedy L-optimal design of experiments: runs are picked one at a time. Each is the flow
// that most lowers the uncertain inputs' part of the errors over the envelope, with a discount for
// being near an earlier run: a real meter also errs in ways that no uncertain input describes, and
// only a spread of runs can show those. The corners come first, since a calibration is trusted only
// between its runs.

#include "solver/design/response.hpp"

namespace dptrain {

inline constexpr std::size_t liquid_run_count = 6;
inline constexpr std::size_t two_phase_run_count = 20;

struct CalibrationPlan {
  /// Of the uncertain inputs after each stage, in units of their first deviations.
  std::array<Eigen::MatrixXd, stages.size()> covariances;
  std::vector<CalibrationRun> runs;  ///< None in rough detail.
};

/// The errors over the envelope are the trace of `loss_weights` times the uncertain inputs'
/// covariance.
CalibrationPlan plan_calibration(const Response& response, const Transmitters& sensors,
                                 const Eigen::MatrixXd& loss_weights);

}  // namespace dptrain

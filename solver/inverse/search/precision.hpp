#pragma once

// Linear propagation of the sensors' and the parameters' uncertainties through the inverse.
//
// At a state, one march for each unknown gives the slopes of the residuals and of the outputs.
// Their least-squares inverse, the gains, turns each sensor's error into an error of each output.
// One more march for each uncertain parameter gives its effect on the readings, which the gains
// carry to the outputs in the same way. All errors are taken as independent, so variances add.
// Beside a fold the slopes change within the interval, and Monte Carlo is the better guide.

#include "solver/inverse/search/meter_model.hpp"

namespace dptrain::inverse {

struct Precision {
  bool passed = false;
  bool at_limit = false;  ///< For the search to set: choking kept it from a better fit.
  Outputs value;
  Outputs sd;  ///< Infinite where the readings do not fix an output.
  /// The misfit, less what errors in the uncertain parameters could explain.
  double chi_square = infinity;
  double widest_sd = infinity;  ///< Of any bounded unknown, over the span that was searched.
  /// Each sensor's part of the variance of the mass flow and of the gas fraction.
  std::array<Residuals, 2> variances;
  /// How the residuals move with the composition once the inner unknowns have followed. It turns
  /// round at a fold.
  Residuals signal;
};

std::vector<Precision> precision_at(MeterModel& model, std::span<const Guess> states);

}  // namespace dptrain::inverse

#pragma once

// Linear propagation of small errors through the inverse.
//
// At a state, one march for each unknown gives the slopes of the residuals and of the outputs.
// Their least-squares inverse, the gains, turns each sensor's error into an error of each output.
// One more march for each uncertain parameter gives its effect on the readings, which the gains
// carry to the outputs in the same way; so does one for each of the `Variants::shifts`. All errors
// are taken as independent, so variances add. Beside a fold the slopes change within the interval,
// and Monte Carlo is the better guide.

#include "solver/uncertainty/sources.hpp"

namespace dptrain::inverse {

inline constexpr int output_count = static_cast<int>(output::first_unknown + most_named_unknowns);
using OutputVector = Eigen::Matrix<double, output_count, 1>;
using OutputSlopes =
    Eigen::Matrix<double, output_count, Eigen::Dynamic, 0, output_count, most_unknowns>;

inline Eigen::Map<OutputVector> vector_of(Outputs& outputs) {
  return Eigen::Map<OutputVector>(outputs.data());
}

struct Precision {
  bool passed = false;
  bool at_limit = false;  ///< For the search to set: choking kept it from a better fit.
  Outputs value;
  /// From the sensors and the case's `uncertainty`. Infinite where the readings do not fix an
  /// output.
  Outputs sd;
  ErrorBudget budget;  ///< Of every error but that of the closures, which `add_rival_errors` adds.
  double beyond_calibration = 0;  ///< As `CalibratedRange::excess`.
  /// The misfit, less what errors in the uncertain parameters or a calibration could explain.
  double chi_square = infinity;
  double widest_sd = infinity;  ///< Of any bounded unknown, over the span that was searched.
  /// Each sensor's part of the variance of the mass flow and of the gas fraction.
  std::array<Residuals, 2> variances;
  /// How the residuals move with the composition once the inner unknowns have followed. It turns
  /// round at a fold.
  Residuals signal;
  /// The step to the best fit if the unknowns had no bounds, as a change of the outputs.
  OutputVector step_left;
  Linearisation at;
  OutputSlopes output_slopes;
};

std::vector<Precision> precision_at(MeterModel& model, Variants& variants,
                                    std::span<const Guess> states);

}  // namespace dptrain::inverse

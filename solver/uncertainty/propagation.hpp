#pragma once

// Linear propagation of small errors through the inverse.
//
// The least-squares inverse of the residuals' slopes, the gains, turns an error of the readings
// into one of the unknowns, and so of each output. An uncertain parameter acts through the readings
// that it moves, and on the outputs directly. All errors are independent, so variances add. Beside
// a fold the slopes change within the interval, and Monte Carlo is the better guide.

#include "solver/uncertainty/variants.hpp"

namespace dptrain::inverse {

inline constexpr int output_count = static_cast<int>(output::first_unknown + most_named_unknowns);
using OutputVector = Eigen::Matrix<double, output_count, 1>;

/// The law of propagation, at one state and for `Count` outputs.
template <int Count>
struct Propagation {
  /// The slopes of the weighted residuals and of the outputs, along the unknowns.
  template <class OutputSlopes>
  Propagation(const Jacobian& slopes, Eigen::Index inner, const OutputSlopes& output_slopes)
      : projection(slopes, inner),
        gains(projection.gains()),
        of_readings(output_slopes.lazyProduct(gains)) {}

  Projection projection;
  Gains gains;
  /// How each output answers to one standard deviation of each reading.
  Eigen::Matrix<double, Count, Eigen::Dynamic, 0, Count, most_sensors> of_readings;
};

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
};

std::vector<Precision> precision_at(MeterModel& model, Variants& variants,
                                    std::span<const Guess> states);

}  // namespace dptrain::inverse

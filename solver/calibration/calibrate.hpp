#pragma once  // Released: add to it, but remove and reshape nothing.

// Fitting a case's parameters to reference data.
//
// Each row gives readings and the flow that caused them. A residual is the predicted reading less
// the measured one, over the sensor's stated uncertainty; unless every sensor states one, it is
// over the root mean square of that sensor's readings. For a paper's regression the residuals are
// its errors in gas fraction and in relative mass flow. solver/sensitivity/least_squares.hpp
// minimises them from the case's own values. A row without an answer, as when it chokes, costs a
// fixed penalty.
//
// The standard errors follow the scatter about the fit, but are never less than stated
// uncertainties imply. Cross-validation then refits without every nth row in turn, and predicts
// the rows left out. An error there far above the fitted one means too many parameters.
//
// The fit is local, and takes the reference flows as exact. It says nothing of flows outside the
// data, where a wrong closure with fitted constants is still wrong. A parameter that runs far off,
// unfixed by the data or only to make up for the closure, is held and the rest are fitted again.
//
// automatic.cpp describes the automatic calibration.

#include "solver/inverse/invert.hpp"

namespace dptrain {

/// The input is sound, but nothing physical answers it.
class NoAnswer : public std::runtime_error {
  using runtime_error::runtime_error;
};

struct CalibrateOptions {
  std::vector<std::string> fit;       ///< With a method and no names, all of its constants.
  std::optional<Method> method = {};  ///< Absent, the forward model is fitted to the readings.
  std::size_t folds = 5;              ///< Of the cross-validation; below 2, none is made.
  /// Chooses the closures and the parameters, and fits them with priors. `fit` names further ones.
  bool automatic = false;
};

struct FittedValue {
  std::string name;
  Dimension dimension = Dimension::none;
  double initial = 0;
  double value = 0;
  double standard_error = 0;  ///< NaN if the data do not fix it.
};

/// Root mean squares over the rows that have an answer.
struct FitError {
  std::string name;
  Dimension dimension = Dimension::none;
  double before = not_a_number;
  double fitted = not_a_number;
  double held_out = not_a_number;  ///< Each row predicted by a fit that left it out.
};

/// How well one choice of closures predicts the runs that its fit left out.
struct ClosureScore {
  std::string name;
  double misfit =
      not_a_number;  ///< In the sensors' standard deviations; NaN if the runs do not pass.
  std::vector<double> held_out = {};  ///< In the order of `Calibration::errors`.
  bool is_chosen = false;
  std::size_t choked = 0;  ///< Held-out runs that it does not pass, which `held_out` leaves out.
};

struct Calibration {
  Case fitted;
  std::vector<Parameter> changed;  ///< The fitted parameters, and any that the method fixes.
  std::vector<FittedValue> values;
  std::vector<FitError> errors;
  std::vector<std::vector<std::string>> inseparable;  ///< Groups that the data cannot tell apart.
  std::size_t rows = 0;
  double reduced_chi_square = not_a_number;  ///< If every sensor states its uncertainty.
  std::vector<std::string> warnings;
  std::vector<ClosureScore> closures = {};  ///< Those that an automatic one tried, best first.
  /// The names in the case's `uncertainty` whose place its covariance has taken.
  std::vector<std::string> absorbed = {};
  std::vector<std::string> held = {};  ///< Parameters that were left at their first values.
};

/// Weighted least squares by Levenberg–Marquardt. `data` has readings, and the flows that gave
/// them.
Calibration calibrate(const Case& c, const Frame& data, const CalibrateOptions& options,
                      const Execution& execution = {});

}  // namespace dptrain

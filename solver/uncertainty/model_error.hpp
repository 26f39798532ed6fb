#pragma once

// What may be wrong with a case's model: the closures that could be true instead, the errors of its
// correlations, and what a calibration has left in doubt. docs/uncertainty.md gives the reasons.

#include <Eigen/Core>

#include "solver/uncertainty/estimate.hpp"

namespace dptrain {

/// With no error of the model, and no record of a calibration.
Case without_model_error(Case c);

/// Whether it sets a constant of a closure of this kind, or of any that a calibration may replace.
bool is_constant_of(Kind kind, const Parameter& parameter);
bool is_closure_constant(const Parameter& parameter);

/// Whether the element's drop comes from the closures, and not from a correlation.
inline bool is_marched(const ElementSpec& element) {
  return !element.choices.contains(Kind::correlation);
}

/// The case with this closure in every element, and a usual surface tension if its liquid lacks
/// one.
Case with_rival(Case c, const Choice& closure);
/// Whether any element would read differently with this slip or friction.
bool would_change(const Case& c, const Choice& closure);

/// The closures of this kind that may be true in place of the case's own, and would change what it
/// reads. Unless the case lists them, they are those that bracket the plausible ones.
std::vector<Choice> rival_closures(const Case& c, Kind kind);

/// Further rivals, if a pipe rises and the case lists no slips. Its bubbles drift by their
/// buoyancy, so its slip may be large where that of the other elements is small, or the other way
/// round.
std::vector<Case> riser_rivals(const Case& c);

/// Each factor of a correlation in the train, with its published uncertainty.
std::vector<ParameterUncertainty> correlation_errors(const Case& c);

/// The degree of equilibrium, if the case has one, with the deviation of a truth that is anywhere
/// from 0 to 1.
std::optional<ParameterUncertainty> degree_error(const Case& c);

/// Both, as far as the case's `model_error` counts them.
std::vector<ParameterUncertainty> model_parameter_errors(const Case& c);

/// Whether it gives an error of the mass flow or of the gas fraction outright.
inline bool states_errors(const ModelError& error) {
  return error.mass_flow.stated() || error.gas_fraction.stated();
}

/// Adds those errors, as independent ones, to the model's part of a state's budget. A
/// `density_ratio` of NaN leaves out the gas fraction's effect on the other outputs.
void add_stated_errors(const ModelError& error, const Outputs& state, double density_ratio,
                       ErrorBudget& budget);

/// The gas's density over the liquid's. NaN in a single phase, whose state does not tell it.
double density_ratio_of(const Outputs& state);

/// The covariance of the record's parameters that are at these places.
Eigen::MatrixXd covariance_among(const CalibrationRecord& record,
                                 const std::vector<std::size_t>& places);

/// The results that a calibration's range always holds.
inline constexpr std::array<std::pair<std::string_view, std::size_t>, 3> ranged_outputs{
    {{"mass_flow", output::mass_flow},
     {"gas_fraction", output::gas_fraction},
     {"inlet.pressure", output::inlet_pressure}}};

/// How far a state is from the runs that a case was calibrated on.
class CalibratedRange {
 public:
  /// `inputs` are the parameters that each point sets.
  CalibratedRange(const Case& c, const std::vector<Parameter>& inputs);

  /// 0 inside the range, or if there is none; 1 where the calibration no longer says anything.
  /// `sd` excuses a result that the sensors' errors may have put just outside.
  [[nodiscard]] double excess(const Outputs& state, const Outputs& sd,
                              std::span<const double> point) const;

 private:
  struct Side {
    Interval range;
    // The value is one of these three.
    std::optional<std::size_t> output = {};
    std::optional<std::size_t> input = {};
    double fixed = not_a_number;
  };
  std::vector<Side> sides_;
};

}  // namespace dptrain

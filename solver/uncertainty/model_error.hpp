#pragma once

// What is known of a model's errors: the published ones, those that a case states outright, and the
// range in which a calibration has replaced them. docs/uncertainty.md gives the reasons.

#include "solver/uncertainty/estimate.hpp"

namespace dptrain {

/// A sensor that states no error is taken to be good to this share of its reading.
inline constexpr double unstated_share = 1e-5;

/// Whether it sets a constant of a closure that a calibration may replace.
inline bool is_closure_constant(const Parameter& p) {
  return p.is_constant_of(Kind::slip) || p.is_constant_of(Kind::friction) ||
         p.is_constant_of(Kind::characteristic);
}

/// Whether a correlation is one of ISO/TR 11583's, which give a meter's loss too.
inline bool is_iso_11583(const Model& model) { return model.name.starts_with("iso_11583"); }

/// Whether the element's drop comes from the closures, and not from a correlation.
inline bool is_marched(const ElementSpec& element) {
  return !element.choices.contains(Kind::correlation);
}

/// Whether any element would read differently with this slip or friction.
bool would_change(const Case& c, const Choice& closure);

/// Each factor of a correlation in the train, with its published uncertainty.
std::vector<ParameterUncertainty> correlation_errors(const Case& c);

/// The degree of equilibrium, if the case has one, with the deviation of a truth that is anywhere
/// from 0 to 1.
std::optional<ParameterUncertainty> degree_error(const Case& c);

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

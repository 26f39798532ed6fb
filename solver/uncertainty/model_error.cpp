#include "solver/uncertainty/model_error.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "closure/catalogue.hpp"
#include "solver/case/calibration_record.hpp"

namespace dptrain {
namespace {

/// For a correlation whose source gives no error: the most by which rival ones differ.
constexpr double unpublished_flow_error = 0.07;
/// Of what a correlation adds to the loss ratio. No figure is published; this one makes the gas
/// flow worse by the loss ratio than at a known wetness, and most so near that method's limit.
constexpr double wet_loss_error = 0.25;

/// How far past an end of a calibrated range a value still counts as inside, and where the errors
/// of an uncalibrated model are back in full. Both are logarithms: of the value, or for the gas
/// fraction of the ratio of the phases' volumes.
constexpr Interval range_steps{0.03, 0.4};
constexpr Interval composition_steps{0.15, 1};
/// A result is first moved towards the range by this much of its standard deviation.
constexpr double range_doubt = 0.5;

double log_volume_ratio(double gas_fraction) {
  return log((gas_fraction + tiny) / (1 - gas_fraction + tiny));
}

}  // namespace

bool would_change(const Case& c, const Choice& closure) {
  const Kind kind = closure.model->kind;
  return std::ranges::any_of(c.train, [&](const ElementSpec& element) {
    const Choice& own = (element.choices.contains(kind) ? element.choices : c.model).at(kind);
    return (own.model != closure.model || own.constants != closure.constants) &&
           is_marched(element) &&
           (kind == Kind::slip || build_element(element, c.model).uses_friction_closure());
  });
}

std::vector<ParameterUncertainty> correlation_errors(const Case& c) {
  std::vector<ParameterUncertainty> errors;
  for (const ElementSpec& element : c.train) {
    if (is_marched(element)) continue;
    const Model& model = *element.choices.at(Kind::correlation).model;
    errors.push_back(
        {element.name + ".correlation_factor",
         {.of_reading = model.flow_error > 0 ? model.flow_error : unpublished_flow_error}});
    if (is_iso_11583(model) && find_named(element.type->keys, "wet_loss_factor") != nullptr)
      errors.push_back({element.name + ".wet_loss_factor", {.of_reading = wet_loss_error}});
  }
  return errors;
}

std::optional<ParameterUncertainty> degree_error(const Case& c) {
  if (!c.changes_phase()) return std::nullopt;
  const Parameter degree(c, "model.phase_change.degree");
  return {{degree.name(), {.absolute = sqrt(1.0 / 12 + square(degree.get(c) - 0.5))}}};
}

void add_stated_errors(const ModelError& error, const Outputs& state, double density_ratio,
                       ErrorBudget& budget) {
  Outputs& variances = budget[Cause::model];
  const double flow = state[output::mass_flow];
  const double x = state[output::quality];
  const double flow_sd = error.mass_flow.at(flow);
  const double gas_sd = error.gas_fraction.at(state[output::gas_fraction]);
  variances[output::mass_flow] += square(flow_sd);
  variances[output::gas_mass_flow] += square(x * flow_sd);
  variances[output::liquid_mass_flow] += square((1 - x) * flow_sd);
  variances[output::gas_fraction] += square(gas_sd);
  variances[output::void_fraction] += square(gas_sd);
  if (std::isnan(density_ratio)) return;
  const double quality_sd =
      gas_sd * density_ratio / square(blend(state[output::gas_fraction], 1.0, density_ratio));
  variances[output::quality] += square(quality_sd);
  variances[output::gas_mass_flow] += square(flow * quality_sd);
  variances[output::liquid_mass_flow] += square(flow * quality_sd);
  variances[output::density] += square(gas_sd * (1 - density_ratio) * state[output::density] /
                                       blend(state[output::void_fraction], 1.0, density_ratio));
}

double density_ratio_of(const Outputs& state) {
  const double x = state[output::quality];
  const double gas = state[output::gas_fraction];
  return gas > 0 && gas < 1 ? x * (1 - gas) / (gas * (1 - x)) : not_a_number;
}

CalibratedRange::CalibratedRange(const Case& c, const std::vector<Parameter>& inputs) {
  if (!is_calibrated(c)) return;
  const std::map<std::string_view, std::size_t> outputs(ranged_outputs.begin(),
                                                        ranged_outputs.end());
  for (const auto& [name, range] : c.calibration.range) {
    Side& side = sides_.emplace_back(Side{range});
    if (outputs.contains(name)) {
      side.output = outputs.at(name);
    } else if (const Parameter* input = find_parameter(inputs, name)) {
      side.input = input - inputs.data();
    } else if (const std::optional<Parameter> parameter = Parameter::find(c, name)) {
      side.fixed = parameter->get(c);
    }
  }
}

double CalibratedRange::excess(const Outputs& state, const Outputs& sd,
                               std::span<const double> point) const {
  double largest = 0;
  for (const auto& [range, output, input, fixed] : sides_) {
    double value = input ? point[*input] : fixed;
    if (output) value = state[*output];
    const double doubt = output && std::isfinite(sd[*output]) ? range_doubt * sd[*output] : 0;
    const double end = between(value, range.low, range.high);
    if (!(abs(value - end) > doubt)) continue;
    value += std::copysign(doubt, end - value);
    const bool is_composition = output == output::gas_fraction;
    const Interval steps = is_composition ? composition_steps : range_steps;
    double distance = range.low > 0 && value > 0
                          ? log(value / end)
                          : (value - end) / (std::max(abs(range.low), abs(range.high)) + tiny);
    if (is_composition) distance = log_volume_ratio(value) - log_volume_ratio(end);
    largest = std::max(largest, (abs(distance) - steps.low) / steps.width());
  }
  return std::min(largest, 1.0);
}

}  // namespace dptrain

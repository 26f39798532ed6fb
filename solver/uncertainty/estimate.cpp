#include "solver/uncertainty/estimate.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace dptrain {

Outputs::Outputs(const Rig& rig, const Stream<double>& stream) : Outputs() {
  const Boundary inlet = conditions_of(rig, stream);
  Outputs& self = *this;
  self[output::mass_flow] = stream.mass_flow;
  self[output::gas_fraction] = inlet[Condition::gas_fraction];
  self[output::void_fraction] = inlet[Condition::void_fraction];
  self[output::quality] = stream.quality;
  self[output::gas_mass_flow] = inlet[Condition::gas_mass_flow];
  self[output::liquid_mass_flow] = inlet[Condition::liquid_mass_flow];
  self[output::density] =
      blend(inlet[Condition::void_fraction], stream.liquid_density, stream.gas_density);
  self[output::inlet_pressure] = stream.pressure;
}

ErrorBudget ErrorBudget::zero() {
  ErrorBudget budget;
  for (Outputs& variances : budget.variances_) variances.fill(0);
  return budget;
}

double ErrorBudget::total_variance(std::size_t output) const {
  double sum = 0;
  for (const Outputs& variances : variances_) sum += variances[output];
  return sum;
}

Observations Observations::select(const std::vector<std::size_t>& rows) const {
  Observations chosen{select_rows(readings, rows), select_rows(settings, rows)};
  for (const std::size_t row : rows) {
    if (!fluctuation.empty()) chosen.fluctuation.push_back(fluctuation[row]);
    if (!samples.empty()) chosen.samples.push_back(samples[row]);
    if (!no_flow.empty()) chosen.no_flow.push_back(no_flow[row]);
  }
  return chosen;
}

Cause cause_of(const Case& c, const Parameter& parameter) {
  if (parameter.model())
    return parameter.model() == Kind::characteristic ? Cause::hardware : Cause::model;
  const std::string_view key = parameter.key().name;
  if (key == "correlation_factor" || key == "wet_loss_factor") return Cause::model;
  const std::string& name = parameter.targets().front();
  const bool is_element = find_named(c.train, name.substr(0, name.find('.'))) != nullptr;
  return is_element && find_named(sensor_keys(), key) == nullptr ? Cause::hardware : Cause::bias;
}

SettingErrors::SettingErrors(const Case& c, const std::vector<Parameter>& settings) {
  for (const Parameter& setting : settings) {
    const ParameterUncertainty* stated = find_named(c.uncertainties, setting.name());
    stated_.push_back(stated != nullptr ? stated->uncertainty : Uncertainty{});
    causes_.push_back(cause_of(c, setting));
  }
}

bool has_uncertainty(const Case& c) {
  return !c.uncertainties.empty() || std::ranges::any_of(c.sensors, &Sensor::states_error);
}

}  // namespace dptrain

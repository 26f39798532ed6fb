#include "solver/inverse/row_solver.hpp"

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

SettingErrors::SettingErrors(const Case& c, const std::vector<Parameter>& settings) {
  for (const Parameter& setting : settings) {
    const ParameterUncertainty* stated = find_named(c.uncertainties, setting.name());
    stated_.push_back(stated != nullptr ? stated->uncertainty : Uncertainty{});
  }
}

bool has_uncertainty(const Case& c) {
  return !c.uncertainties.empty() ||
         std::ranges::any_of(c.sensors, [](const Sensor& s) { return s.uncertainty.stated(); });
}

}  // namespace dptrain

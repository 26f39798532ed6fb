#include "solver/flow/stream.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/roots.hpp"
#include "closure/meters/meter_flow.hpp"
#include "solver/flow/passage.hpp"

namespace dptrain {
namespace {

constexpr double nearly_dry = 0.9;  // a quality

Releasing liquid_of(const Rig& rig, double gas_constant, double pressure, double temperature) {
  return rig.phase_change.at(rig.liquid, molar_gas_constant / gas_constant, pressure, temperature);
}

double inlet_void(const Rig& rig, const Stream<double>& s) {
  const Element& first = rig.elements.front();
  const Passage<double> passage(rig.gas, first, s, s.temperature);
  const Mixture<double> m = passage.mixture(s.pressure, s.temperature, first.inlet_diameter);
  return m.void_fraction(passage.slip(m));
}

/// The mass flows that are stated, with NaN for the rest.
struct Rates {
  double total;
  double gas;
  double liquid;

  Rates(const Boundary& b, const Stream<double>& s)
      : total(b[Condition::mass_flow]),
        gas(b.has(Condition::gas_mass_flow)
                ? b[Condition::gas_mass_flow]
                : b[Condition::gas_standard_volume_flow] * standard_density(s)),
        liquid(b.has(Condition::liquid_mass_flow)
                   ? b[Condition::liquid_mass_flow]
                   : b[Condition::liquid_volume_flow] * s.liquid_density) {}

  void set_with_quality(Stream<double>& s, double quality) const {
    s.quality = quality;
    s.mass_flow = total;
    if (std::isnan(total)) s.mass_flow = std::isnan(gas) ? liquid / (1 - quality) : gas / quality;
  }

  void set_from_two(Stream<double>& s) const {
    s.mass_flow = std::isnan(total) ? gas + liquid : total;
    const double gas_flow = std::isnan(gas) ? total - liquid : gas;
    s.quality = gas_flow == 0 ? 0 : gas_flow / s.mass_flow;
  }
};

void set_from_void(const Rig& rig, const Rates& rates, double void_fraction, Stream<double>& s) {
  const auto excess = [&](double gas_fraction) {
    rates.set_with_quality(s,
                           quality_at_gas_fraction(gas_fraction, s.gas_density / s.liquid_density));
    return inlet_void(rig, s) - void_fraction;
  };
  if (void_fraction == 0 || void_fraction == 1) return rates.set_with_quality(s, void_fraction);
  const Interval search{1e-14, 1 - 1e-15};
  if (!(excess(search.low) < 0 && excess(search.high) > 0)) {
    throw InputError("inlet.void_fraction",
                     "no quality gives this void at this flow with the chosen slip");
  }
  excess(bracketed_root(excess, search));
}

/// Stands in for the optional properties that the liquid lacks, or refuses to.
void complete_liquid(const Rig& rig, Stream<double>& s) {
  if (std::isnan(s.heat_capacity)) {
    if (rig.needs_heat_capacity)
      throw InputError("fluids.liquid",
                       "heat_capacity is missing, and the adiabatic model needs it");
    s.heat_capacity = assumed_heat_capacity;
  }
  if (!std::isnan(s.surface_tension) || rig.needs_surface_tension.empty()) return;
  if (s.quality > 0 && s.quality < 1) throw InputError("fluids.liquid", rig.needs_surface_tension);
  s.surface_tension = 0.07;  // one phase has no surface, so any value serves
}

}  // namespace

const Stream<double>& Inlet::fluids(double pressure, double temperature) {
  if (pressure == fluids_.pressure && temperature == fluids_.temperature) return fluids_;
  const Gas& gas = rig_->gas;
  const double constant = gas.gas_constant(pressure, temperature);
  const double density = Isotherm<double>(gas, constant, temperature).density(pressure);
  const auto [liquid, release, lowest, dissolved] =
      liquid_of(*rig_, constant, pressure, temperature);
  fluids_ = {.mass_flow = 0,
             .quality = 0,
             .pressure = pressure,
             .temperature = temperature,
             .gas_constant = constant,
             .gas_density = density,
             .gas_viscosity = gas.viscosity_at(pressure, temperature, density),
             .liquid_density = liquid.density,
             .liquid_viscosity = liquid.viscosity,
             .surface_tension = liquid.surface_tension,
             .heat_capacity = liquid.heat_capacity,
             .lowest_pressure = lowest,
             .release = release};
  return fluids_;
}

Stream<double> Inlet::stream(const Boundary& boundary) {
  using enum Condition;
  Stream<double> s = fluids(boundary[pressure], boundary[temperature]);
  const double ratio = s.gas_density / s.liquid_density;
  if (!(ratio < 1))
    throw InputError("fluids", fmt::format("the gas, at {:.4g} kg/m3, is denser than the liquid",
                                           s.gas_density));
  const Rates rates(boundary, s);
  if (boundary.has(gas_fraction)) {
    rates.set_with_quality(s, quality_at_gas_fraction(boundary[gas_fraction], ratio));
  } else if (boundary.has(quality)) {
    rates.set_with_quality(s, boundary[quality]);
  } else if (boundary.has(lockhart_martinelli)) {
    rates.set_with_quality(s, quality_at_lockhart_martinelli(boundary[lockhart_martinelli], ratio));
  } else if (boundary.has(void_fraction)) {
    set_from_void(*rig_, rates, boundary[void_fraction], s);
  } else {
    rates.set_from_two(s);
  }
  if (!fraction.contains(s.quality))
    throw InputError("inlet", "one phase's flow is more than the whole mass flow");
  if (!non_negative.contains(s.mass_flow))
    throw InputError("inlet", "the flow is given for a phase that the composition leaves out");
  if (!rig_->qualities.contains(s.quality)) {
    throw InputError(s.quality > rig_->qualities.high ? "fluids.gas" : "fluids.liquid",
                     "is missing, and the flow holds some");
  }
  if (s.release.dissolves) limit_solution(s.release.solution, s.quality);
  if (s.quality == 1) {
    s.release.boiling.onset = 0;
    s.lowest_pressure = 0;
    s.heat_capacity = 0;
  }
  // The last of the liquid cannot give off enough vapour to hold the pressure up.
  if (s.quality > nearly_dry && rig_->lets_mist_flash)
    s.lowest_pressure *= 1 - smooth_step(s.quality, nearly_dry, 1);
  if (std::isnan(s.heat_capacity + s.surface_tension)) complete_liquid(*rig_, s);
  s.lowest_pressure = std::max(s.lowest_pressure, vacuum * s.pressure);
  return s;
}

Boundary conditions_of(const Rig& rig, const Stream<double>& s) {
  using enum Condition;
  const MeterFlow<double> flow{s.quality, s.gas_density / s.liquid_density, not_a_number};
  Boundary b;
  b[pressure] = s.pressure;
  b[temperature] = s.temperature;
  b[mass_flow] = s.mass_flow;
  b[gas_mass_flow] = s.mass_flow * s.quality;
  b[gas_standard_volume_flow] = b[gas_mass_flow] / standard_density(s);
  b[liquid_mass_flow] = s.mass_flow * (1 - s.quality);
  b[liquid_volume_flow] = b[liquid_mass_flow] / s.liquid_density;
  b[gas_fraction] = flow.gas_fraction();
  b[void_fraction] = inlet_void(rig, s);
  b[quality] = s.quality;
  b[lockhart_martinelli] = s.quality > 0 ? flow.lockhart_martinelli() : not_a_number;
  return b;
}

TankYield tank_yield(const Rig& rig, const Stream<double>& s) {
  if (!rig.liquid.is_oil() && !rig.phase_change.dissolves()) return {};
  const double gas = liquid_of(rig, s.gas_constant, s.pressure, s.temperature).dissolved;
  if (!rig.liquid.is_oil()) return {.gas = gas};
  return {(1 - gas) * stock_tank_volume(rig.liquid, s.pressure, s.temperature), gas};
}

double standard_density(const Stream<double>& s) {
  return atmosphere / (s.gas_constant * standard_temperature);
}

}  // namespace dptrain

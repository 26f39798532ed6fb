#pragma once  // Released: add to it, but remove and reshape nothing.

#include "closure/meters/meter_flow.hpp"

namespace dptrain {

/// The two phases at one cross-section: everything that a slip or friction closure may ask for.
template <class T>
struct Mixture {
  Plain<T> quality;
  Plain<T> liquid_density;
  Plain<T> liquid_viscosity;
  Plain<T> surface_tension;
  T gas_density;
  T gas_viscosity;
  T pressure;
  T mass_flux;
  T diameter;
  Plain<T> sine = 0.0;  ///< Of the inclination, upward positive.
  Plain<T> roughness = 0.0;
  const Choice* wall = nullptr;
  /// Where the phase changes, the derivatives of these two. The formulas below leave them out.
  Plain<T> quality_slope = 0.0;
  Plain<T> liquid_density_slope = 0.0;

  // Each phase's share of the mass, kept off zero so that ratios of the two stay finite.
  [[nodiscard]] Plain<T> gas_share() const { return at_least(quality, tiny); }
  [[nodiscard]] Plain<T> liquid_share() const { return at_least(1.0 - quality, tiny); }
  [[nodiscard]] T moving_flux() const { return at_least(mass_flux, tiny); }

  [[nodiscard]] Plain<T> cosine() const { return sqrt(1.0 - sine * sine); }
  [[nodiscard]] T liquid_to_gas_density() const { return liquid_density / gas_density; }
  [[nodiscard]] T buoyant_density() const { return at_least(liquid_density - gas_density, tiny); }
  [[nodiscard]] T superficial_gas_velocity() const {
    return moving_flux() * gas_share() / gas_density;
  }
  [[nodiscard]] T superficial_liquid_velocity() const {
    return moving_flux() * (liquid_share() / liquid_density);
  }

  [[nodiscard]] T homogeneous_volume() const {
    return quality / gas_density + (1.0 - quality) / liquid_density;
  }
  /// McAdams's mean.
  [[nodiscard]] T homogeneous_viscosity() const {
    return gas_viscosity * liquid_viscosity /
           (quality * liquid_viscosity + (1.0 - quality) * gas_viscosity);
  }
  [[nodiscard]] T void_fraction(const T& slip) const {
    const T gas = quality / gas_density;
    return gas / (gas + slip * ((1.0 - quality) / liquid_density));
  }
  [[nodiscard]] T gas_fraction() const { return void_fraction(T(1.0)); }
  /// The mass held in a unit of volume, which sets the static head.
  [[nodiscard]] T density(const T& slip) const {
    return blend(void_fraction(slip), liquid_density, gas_density);
  }
  /// Momentum flux divided by the square of the mass flux.
  [[nodiscard]] T momentum_volume(const T& slip) const {
    return (quality / gas_density + slip * ((1.0 - quality) / liquid_density)) *
           (quality + (1.0 - quality) / slip);
  }
  [[nodiscard]] T liquid_velocity(const T& slip) const {
    return mass_flux * (quality / (gas_density * slip) + (1.0 - quality) / liquid_density);
  }
  /// The slip ratio at which the liquid fills `holdup` of the section and the gas `void_fraction`.
  [[nodiscard]] T slip_at(const T& void_fraction, const T& holdup) const {
    return superficial_gas_velocity() * holdup / (superficial_liquid_velocity() * void_fraction);
  }
  [[nodiscard]] T gas_froude() const {
    return mass_flux * quality / sqrt(gravity * diameter * gas_density * buoyant_density());
  }
};

/// The same mixture with every derivative dropped, or set to zero if `To` carries one.
template <class To, class T>
Mixture<To> without_slopes(const Mixture<Dual<T>>& m) {
  return {m.quality,           m.liquid_density,
          m.liquid_viscosity,  m.surface_tension,
          m.gas_density.value, m.gas_viscosity.value,
          m.pressure.value,    m.mass_flux.value,
          m.diameter.value,    m.sine,
          m.roughness,         m.wall};
}
template <class To>
Mixture<To> without_slopes(const Mixture<To>& m) requires std::same_as<To, Plain<To>> {
  return m;
}

template <class T>
MeterFlow<T> meter_flow_of(const Mixture<T>& m, double beta = not_a_number) {
  return {m.quality, m.gas_density / m.liquid_density, m.gas_froude(), beta};
}

}  // namespace dptrain

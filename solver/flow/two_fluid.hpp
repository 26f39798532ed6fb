#pragma once

// The balances along a duct whose slip develops. docs/theory.md derives them.
//
// Each phase has its own momentum. Their sum is the mixture's equation, and their difference gives
// w = ln S. With σ = A′/A + α ρ_g′/ρ_g, the rate at which the flow is given more room,
//
//     w′ = k σ − r,        p′ = m σ + f,        h′ = E σ + e r − g sin θ,
//
// where r is the drag, f every force on the mixture, and h the static enthalpy. σ holds p′ and T′,
// and gathering them gives it the factor 1 − M², with M on the speed of sound of phases that have
// no time to drag on each other.

#include "solver/flow/balances.hpp"

namespace dptrain {

/// What holds this station's slip. Without it the slip would fall even in a plain bore. The force
/// is over G² D⁴, which is the same all along.
template <class T>
[[gnu::noinline]] WallHold<T> wall_hold(const Passage<T>& passage, const Station<T>& at) {
  const Constants& constants = passage.element().closures.drag.constants;
  const Mixture<T> m = passage.mixture(at);
  const slip::Phases<T> phases(constants, m.quality, m.gas_density, m.liquid_density,
                               1.0 / at.slip);
  return {phases.grip(constants, m.mass_flux, m.liquid_density, 1.0 / at.diameter) *
              square(phases.lead() * phases.volume / square(at.diameter)),
          phases.lag};
}

/// The force between the phases, over α h u_g², and roughly its derivative along Δu.
template <class T>
Dual<T> force_between(const slip::Phases<T>& phases, const T& grip, const WallHold<T>& wall,
                      const T& diameter) {
  if (wall.in_recovery) {
    // Here the liquid overtakes the gas, and the wall acts only behind the meter. The drag is
    // rounded off by the developed slip, so that it has no kink for the march to cross.
    const T lead = 0.5 * (1.0 - square(phases.lag));
    const T developed = 0.5 * (1.0 - square(wall.lag));
    const T pull = grip * sqrt(square(lead) + square(developed));
    return {pull * lead, 2.0 * pull};
  }
  // The wall holds the liquid back against the drag, but cannot drive a slip: where the flow slows,
  // that would bring the liquid to rest.
  const T pull = grip * abs(phases.lead());
  const T drag = pull * phases.lead();
  const T hold = wall.force * square(square(diameter) / phases.volume);
  return {drag - at_most(at_least(drag, 0.0), hold), 2.0 * pull};
}

/// The station's slip is given as its inverse, `lag`.
template <class T>
[[gnu::noinline, gnu::flatten]] Slopes<T> developing_slopes(const Passage<T>& passage,
                                                            const Shape<T>& shape, Terms terms,
                                                            const T& position, const T& pressure,
                                                            const T& temperature, const T& lag) {
  const Constants& constants = passage.element().closures.drag.constants;
  const Stream<T>& s = passage.stream();
  const T& x = s.quality;
  const Dual<T> diameter = shape.diameter(variable(position));
  const T inverse_diameter = 1.0 / diameter.value;
  const T flux = passage.mass_flow() * (4 / pi) * square(inverse_diameter);
  const auto gas = passage.gas_response(passage.defined(pressure), temperature);
  const slip::Phases<T> phases(constants, x, gas.density, s.liquid_density, lag);
  const T& alpha = phases.void_fraction;
  const T& holdup = phases.holdup;
  const T& k = phases.response;
  Dual<T> r =
      (shape.duct.length + passage.jet_length()) * phases.mobility *
      force_between(phases, phases.grip(constants, flux, s.liquid_density, inverse_diameter),
                    passage.wall_hold(), diameter.value);
  // A slip that follows its equilibrium this closely gains nothing from more drag, and the march
  // would need as many steps as there are e-folds.
  constexpr double most_e_folds = 2000;
  const T e_folds = r.slope * at_most(lag, 1.0);
  if (any(e_folds > most_e_folds)) r = r * at_most(most_e_folds / e_folds, 1.0);

  const T speed_squared = square(flux * phases.volume);
  const T gas_head = gas.density * speed_squared;
  const T liquid_head = s.liquid_density * square(lag) * speed_squared;
  const T momentum = alpha * gas_head + holdup * liquid_head;
  const T c = alpha * holdup * (gas_head - liquid_head);  // the change of that with w
  const T m = momentum - c * k;
  const T opening = 2.0 * diameter.slope * inverse_diameter;
  T f = c * r.value - (1.0 - shape.duct.efficiency) * momentum * opening;
  if (passage.has_drag(terms)) {
    f = f - passage.drag(shape.duct, terms,
                         passage.mixture_with(gas.density, passage.defined(pressure), temperature,
                                              diameter.value),
                         T(1.0 / lag));
  }

  // α ρ_g′/ρ_g = swelling p′ − by_heat h′.
  T swelling = alpha * gas.by_pressure;
  Slopes<T> slopes;
  T room;  // σ (1 − M²)
  if (passage.adiabatic()) {
    const T warming =  // by the enthalpy
        1.0 / blend(x, s.heat_capacity,
                    (passage.gas().heat_capacity(1) + gas.extra_capacity) * s.gas_constant);
    const T liquid_energy = (1.0 - x) * square(lag);
    const T enthalpy_by_pressure =
        phases.volume * (holdup * lag + alpha * (1.0 - gas.by_temperature));
    const T by_heat = alpha * gas.by_temperature * warming / temperature;
    const T e = speed_squared * (x * holdup - liquid_energy * alpha);
    const T energy = speed_squared * (x + liquid_energy) - e * k;
    const T source = e * r.value - gravity * passage.sine() * shape.duct.length;
    swelling = swelling + by_heat * enthalpy_by_pressure;
    slopes.position = 1.0 - swelling * m + by_heat * energy;
    room = opening + swelling * f - by_heat * source;
    slopes.drop = -(m * room + f * slopes.position);
    slopes.temperature =
        warming * (energy * room + source * slopes.position + enthalpy_by_pressure * slopes.drop);
  } else {
    slopes.position = 1.0 - swelling * m;
    room = opening + swelling * f;
    slopes.drop = -(m * room + f * slopes.position);
  }
  slopes.lag = lag * (r.value * slopes.position - k * room);
  // Nothing else depends on the slip of a trace, and the lanes do not report it.
  if constexpr (!Scalar<T>) slopes.lag = select(x > 0.0 && x < 1.0, slopes.lag, T(0.0));
  // A disturbance of w, at the same flux of momentum, changes the drag so as to die away. Past the
  // speed of sound of phases that keep their slip, it grows instead.
  const T feedback = swelling * c;
  const T damping =
      (holdup + alpha * lag) * (slopes.position - feedback * k) + (1.0 - lag) * feedback;
  slopes.growth = at_least(-r.slope * damping, 0.0);
  return slopes;
}

}  // namespace dptrain

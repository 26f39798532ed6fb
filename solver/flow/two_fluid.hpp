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
//
// Gas that the liquid gives up takes room too, which σ then includes. It is brought from the
// liquid's velocity to the gas's, and the force for that is shared so that it does not change the
// slip.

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

/// What a release of gas changes in the balances below. Slopes are along the pressure.
template <class T>
struct Flashing {
  Composition<T> composition;
  T swelling;     ///< −∂ ln u_g/∂p at a fixed slip.
  T warm_volume;  ///< For a unit of mass, of the gas that is not vapour.
  T quality_slope;

  Flashing() = default;
  /// `gas` is the case's, with its slope.
  [[gnu::noinline, gnu::flatten]] Flashing(const Passage<T>& passage, const Dual<T>& gas,
                                           const T& pressure, const T& temperature, const T& lag) {
    using D = Dual<T>;
    const Mixture<D> m =
        passage.mixture_with(gas, passage.defined(variable(pressure)), D(temperature), T(1.0));
    const D x{m.quality, m.quality_slope};
    const D volume =
        x / m.gas_density + (1.0 - x) / (D(m.liquid_density, m.liquid_density_slope) * lag);
    composition = {m.quality, m.gas_density.value, m.liquid_density};
    swelling = -volume.slope / volume.value;
    quality_slope = m.quality_slope;
    warm_volume = m.quality / gas.value;
    if (!passage.adiabatic() || !any(abs(m.gas_density.value - gas.value) > 0.0)) return;
    const D thinned =
        passage.mixture_with(D(gas.value, -gas.value), D(m.pressure.value), D(temperature), T(1.0))
            .gas_density;
    warm_volume = (m.quality / thinned).slope;
  }
};

template <bool Flashes, class T>
Slopes<T> two_fluid_slopes(const Passage<T>& passage, const Shape<T>& shape, Terms terms,
                           const T& position, const T& pressure, const T& temperature,
                           const T& lag) {
  const Constants& constants = passage.element().closures.drag.constants;
  const Stream<T>& s = passage.stream();
  const Dual<T> diameter = shape.diameter(variable(position));
  const T inverse_diameter = 1.0 / diameter.value;
  const T flux = passage.mass_flow() * (4 / pi) * square(inverse_diameter);
  const auto gas = passage.gas_response(passage.defined(pressure), temperature);
  Flashing<T> flashing{};
  if constexpr (Flashes)
    flashing = Flashing<T>(passage, Dual<T>(gas.density, gas.density * gas.by_pressure), pressure,
                           temperature, lag);
  const auto [x, gas_density, liquid_density] =
      Flashes ? flashing.composition : Composition<T>{s.quality, gas.density, s.liquid_density};
  const slip::Phases<T> phases(constants, x, gas_density, liquid_density, lag);
  const T& alpha = phases.void_fraction;
  const T& holdup = phases.holdup;
  const T& k = phases.response;
  Dual<T> r = (shape.duct.length + passage.jet_length()) * phases.mobility *
              force_between(phases, phases.grip(constants, flux, liquid_density, inverse_diameter),
                            passage.wall_hold(), diameter.value);
  // A slip that follows its equilibrium this closely gains nothing from more drag, and the march
  // would need as many steps as there are e-folds.
  constexpr double most_e_folds = 2000;
  const T e_folds = r.slope * at_most(lag, 1.0);
  if (any(e_folds > most_e_folds)) r = r * at_most(most_e_folds / e_folds, 1.0);

  const T speed_squared = square(flux * phases.volume);
  const T gas_head = gas_density * speed_squared;
  const T liquid_head = liquid_density * square(lag) * speed_squared;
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
  T swelling = Flashes ? flashing.swelling : alpha * gas.by_pressure;
  // The factor on p′ that speeding up the new gas gives to the mixture's equation.
  const T q =
      Flashes ? 1.0 + square(flux) * phases.volume * (1.0 - lag) * flashing.quality_slope : T(1.0);
  Slopes<T> slopes;
  T room;  // σ (1 − M²)
  const auto fall = [&] {
    const T frozen = -(m * room + f * slopes.position);
    return Flashes ? frozen / q : frozen;
  };
  if (passage.adiabatic()) {
    const T warming =  // by the enthalpy
        1.0 / blend(s.quality, s.heat_capacity,
                    (passage.gas().heat_capacity(1) + gas.extra_capacity) * s.gas_constant);
    const T liquid_energy = (1.0 - x) * square(lag);
    // With what the new gas takes as it speeds up.
    const T enthalpy_by_pressure =
        Flashes ? blend(s.quality, 1.0 / s.liquid_density, gas.throttling / gas.density) +
                      0.5 * speed_squared * (1.0 - square(lag)) * flashing.quality_slope
                : phases.volume * (holdup * lag + alpha * gas.throttling);
    const T warm_share = Flashes ? flashing.warm_volume / phases.volume : alpha;
    const T by_heat = warm_share * gas.by_temperature * warming / temperature;
    const T e = speed_squared * (x * holdup - liquid_energy * alpha);
    const T energy = speed_squared * (x + liquid_energy) - e * k;
    const T source = e * r.value - gravity * passage.sine() * shape.duct.length;
    swelling = swelling + by_heat * enthalpy_by_pressure;
    slopes.position = q - swelling * m + q * by_heat * energy;
    room = q * opening + swelling * f - q * by_heat * source;
    slopes.drop = fall();
    slopes.temperature =
        warming * (energy * room + source * slopes.position + enthalpy_by_pressure * slopes.drop);
  } else {
    slopes.position = q - swelling * m;
    room = q * opening + swelling * f;
    slopes.drop = fall();
  }
  slopes.lag = lag * (r.value * slopes.position - k * room);
  // Nothing else depends on the slip of a trace, and the lanes do not report it.
  if constexpr (!Scalar<T>)
    slopes.lag = select(s.is_gassy() && s.quality < 1.0, slopes.lag, T(0.0));
  // A disturbance of w, at the same flux of momentum, changes the drag so as to die away. Past the
  // speed of sound of phases that keep their slip, it grows instead.
  const T feedback = swelling * c;
  const T damping =
      (holdup + alpha * lag) * (slopes.position - feedback * k) + (1.0 - lag) * feedback;
  slopes.growth = at_least(-r.slope * damping, 0.0);
  return slopes;
}

/// The station's slip is given as its inverse, `lag`.
template <class T>
[[gnu::noinline, gnu::flatten]] Slopes<T> developing_slopes(const Passage<T>& passage,
                                                            const Shape<T>& shape, Terms terms,
                                                            const T& position, const T& pressure,
                                                            const T& temperature, const T& lag) {
  return by_release(passage.flashes(), [&]<bool Flashes>() {
    return two_fluid_slopes<Flashes>(passage, shape, terms, position, pressure, temperature, lag);
  });
}

}  // namespace dptrain

#pragma once

// The balances of momentum and energy together, over any number type.
//
// In an adiabatic element the total enthalpy H(p, T, s) is conserved, less what lifts the flow.
// That ties the temperature to the pressure, and the momentum equation of passage.hpp then holds
// with v differentiated along that tie. In an isothermal element each function reduces to
// passage.hpp's.
//
// The enthalpy is that of the inlet's composition. So gas leaves a solution with no heat, and the
// cooling of a liquid that boils is left to its own model.

#include "base/root_search.hpp"
#include "solver/flow/passage.hpp"

namespace dptrain {

/// Per unit of mass.
template <class T>
T kinetic_energy_of(const Mixture<T>& m, const T& slip) {
  return 0.5 * square(m.liquid_velocity(slip)) * blend(m.quality, 1.0, square(slip));
}

/// The mixture of an adiabatic element and its enthalpy, each with one derivative.
template <class T>
struct Heated {
  Mixture<Dual<T>> mixture;
  Dual<T> enthalpy;  ///< Static, from an arbitrary zero.
};

template <class T>
[[gnu::noinline, gnu::flatten]] Heated<T> heated(const Passage<T>& passage, const Dual<T>& pressure,
                                                 const Dual<T>& temperature, const T& diameter) {
  using D = Dual<T>;
  const Stream<T>& s = passage.stream();
  const Gas& gas = passage.gas();
  const D p = passage.defined(pressure);
  const auto [density, departure] =
      Isotherm<D>(gas, s.gas_constant, temperature).density_and_departure(p);
  const D warming = temperature - s.temperature;
  const D gas_enthalpy = gas.heat_capacity(1) * s.gas_constant * warming + departure;
  const D liquid_enthalpy = s.heat_capacity * warming + (pressure - s.pressure) / s.liquid_density;
  return {passage.mixture_with(density, p, temperature, diameter),
          blend(s.quality, liquid_enthalpy, gas_enthalpy)};
}

/// What the slip makes of a mixture's motion.
template <class T>
struct Motion {
  Dual<T> slip;
  Dual<T> volume;   ///< The momentum specific volume.
  Dual<T> kinetic;  ///< Energy, per unit of mass.

  [[gnu::noinline, gnu::flatten]] Motion(const Passage<T>& passage, const Mixture<Dual<T>>& m)
      : slip(passage.slip(m)),
        volume(passage.momentum_volume(m, slip)),
        kinetic(passage.flashes() ? FlashingMotion<T>(m, slip).kinetic(m.mass_flux)
                                  : kinetic_energy_of(m, slip)) {}
};

/// Both, at a station whose pressure or temperature is the variable.
template <class T>
struct Budget : Heated<T>, Motion<T> {
  Budget(const Passage<T>& passage, const Dual<T>& pressure, const Dual<T>& temperature,
         const T& diameter)
      : Heated<T>(heated(passage, pressure, temperature, diameter)),
        Motion<T>(passage, this->mixture) {}

  [[nodiscard]] Dual<T> total() const { return this->enthalpy + this->kinetic; }
};

/// The derivatives that the two balances need at one station.
template <class T>
struct Partials {
  Budget<T> by_pressure;
  Budget<T> by_temperature;
  T heat_capacity = by_temperature.total().slope;
  /// dT/dp at constant total enthalpy and area.
  T cooling = -by_pressure.total().slope / heat_capacity;
  /// The momentum volume, with its derivative along the same path.
  Dual<T> volume{by_pressure.volume.value,
                 by_pressure.volume.slope + (by_temperature.volume.slope * cooling)};
  /// Turns 1 + G² dv/dp into 1 − M², with M on the speed of sound.
  T mach_scale = heat_capacity / by_temperature.enthalpy.slope;

  Partials(const Passage<T>& passage, const Station<T>& at)
      : by_pressure(passage, variable(passage.pressure(at)), at.temperature, at.diameter),
        by_temperature(passage, passage.pressure(at), variable(at.temperature), at.diameter) {}

  [[nodiscard]] T margin() const {
    return mach_scale * (1.0 + square(by_pressure.mixture.mass_flux.value) * volume.slope);
  }
};

/// The momentum volume, with its derivative along the pressure at a fixed area.
template <class T>
[[gnu::noinline, gnu::flatten]] Dual<T> volume_along_flow(const Passage<T>& passage,
                                                          const Station<T>& at) {
  if (passage.adiabatic()) return Partials<T>(passage, at).volume;
  return passage.volume_by_pressure(passage.pressure(at), at.temperature, at.diameter);
}

/// 1 − M².
template <class T>
[[gnu::noinline, gnu::flatten]] T subsonic_margin(const Passage<T>& passage, const Station<T>& at) {
  if (passage.adiabatic()) return Partials<T>(passage, at).margin();
  return 1.0 + square(passage.mass_flux(at.diameter)) * volume_along_flow(passage, at).slope;
}

/// Enthalpy plus kinetic energy, per unit of mass, from an arbitrary zero.
template <class T>
[[gnu::noinline]] T total_enthalpy(const Passage<T>& passage, const Station<T>& at) {
  if (!passage.adiabatic()) return 0.0;
  return Budget<T>(passage, passage.pressure(at), at.temperature, at.diameter).total().value;
}

/// Sets the station's temperature to the one at which the stream has this total enthalpy.
template <class T>
[[gnu::noinline]] void settle(const Passage<T>& passage, const T& enthalpy, Station<T>& at) {
  // Newton's method squares the error, so the last step leaves only rounding.
  constexpr double last_step = 1e-8;
  constexpr int most_steps = 60;
  for (int i = 0; passage.adiabatic() && i < most_steps; ++i) {
    const Dual<T> total =
        Budget<T>(passage, passage.pressure(at), variable(at.temperature), at.diameter).total();
    const T step = (total.value - enthalpy) / total.slope;
    at.temperature = at_least(at.temperature - step, 0.5 * at.temperature);
    if (!any(abs(step) > last_step * at.temperature)) return;
  }
}

template <class T>
[[gnu::noinline, gnu::flatten]] Slopes<T> adiabatic_slopes(const Passage<T>& passage,
                                                           const Shape<T>& shape, Terms terms,
                                                           const T& position,
                                                           const Station<T>& at) {
  using D = Dual<T>;
  const D diameter = shape.diameter(variable(position));
  const Partials<T> partials(passage, {at.drop, at.temperature, diameter.value});
  const Budget<T>& here = partials.by_pressure;
  const Mixture<T> m = without_slopes<T>(here.mixture);
  // Along the duct at a fixed pressure and temperature: of the total energy, and of G² v over G².
  T gain = gravity * passage.sine() * shape.duct.length;
  T swelling = 0.0;
  if (terms.taper) {
    const T opening = diameter.slope / diameter.value;
    swelling = -2.0 * shape.duct.efficiency * here.volume.value * opening;
    if (passage.element().closures.slip_follows_bore) {
      const Motion<T> along(passage, passage.at_bore(here.mixture, diameter));
      gain = gain + along.kinetic.slope;
      swelling = swelling + along.volume.slope;
    } else {
      gain = gain - 4.0 * here.kinetic.value * opening;
    }
  }
  const T warming = -gain / partials.heat_capacity;
  swelling = swelling + partials.by_temperature.volume.slope * warming;
  const T advance = partials.margin();
  const T drop = partials.mach_scale * (passage.drag(shape.duct, terms, m, here.slip.value) +
                                        square(m.mass_flux) * swelling);
  return {advance, drop, warming * advance - partials.cooling * drop};
}

template <class T>
Slopes<T> thermal_slopes(const Passage<T>& passage, const Shape<T>& shape, Terms terms,
                         const T& position, const Station<T>& at) {
  if (passage.adiabatic()) return adiabatic_slopes(passage, shape, terms, position, at);
  return passage.slopes(shape, terms, position, passage.pressure(at), at.temperature);
}

/// dT/dp in a reversible change: 0 in an isothermal element.
template <class T>
[[gnu::noinline]] T isentropic_warming(const Passage<T>& passage, const Station<T>& at) {
  if (!passage.adiabatic()) return 0.0;
  const T pressure = passage.pressure(at);
  const Heated<T> by_pressure = heated<T>(passage, variable(pressure), at.temperature, at.diameter);
  return (by_pressure.mixture.homogeneous_volume().value - by_pressure.enthalpy.slope) /
         heated<T>(passage, pressure, variable(at.temperature), at.diameter).enthalpy.slope;
}

template <class T>
Station<T> select(const MaskOf<T>& condition, const Station<T>& yes, const Station<T>& no) {
  return {select(condition, yes.drop, no.drop), select(condition, yes.temperature, no.temperature),
          select(condition, yes.diameter, no.diameter), select(condition, yes.slip, no.slip)};
}

/// Gives a station the slip that a sudden change has left it with, if its passage carries one.
template <class T>
void note_slip(const Passage<T>& passage, Station<T>& at) {
  if (passage.carries_slip()) at.slip = passage.slip(passage.mixture(at));
}

/// The station behind an abrupt enlargement to `diameter`, or behind a shock if that is its own.
/// Around a sonic jet the pressure is lower than the jet's by `suction`. The passage `ahead` may
/// have another slip than the one behind.
template <class T>
[[gnu::noinline]] Station<T> enlarged(const Passage<T>& ahead, const Passage<T>& passage,
                                      const Station<T>& from, const T& diameter, const T& suction) {
  const T enthalpy = total_enthalpy(ahead, from);
  const T flux = passage.mass_flux(diameter);
  const T push = passage.mass_flux(from.diameter) * flux * volume_along_flow(ahead, from).value +
                 suction * square(from.diameter / diameter);
  Station<T> to{from.drop, from.temperature, diameter};
  const auto move = [&](const T& rise) {
    to.drop = from.drop + suction - rise;
    settle(passage, enthalpy, to);
  };
  move(enlargement_rise(push, flux, [&](const T& rise) {
    move(rise);
    return volume_along_flow(passage, to);
  }));
  note_slip(passage, to);
  return to;
}

/// Moves the `wanted` lanes of a station that is close to sonic to where 1 − M² is `margin`, at the
/// same flux and energy. One that has no such place nearby stays.
template <class T>
[[gnu::noinline]] void move_to_margin(const Passage<T>& passage, const T& margin, Station<T>& at,
                                      const MaskOf<T>& wanted) {
  constexpr double reach = 0.3;  // of the pressure, either way
  constexpr double resolution = 1e-13;
  const T start = passage.pressure(at);
  const T enthalpy = total_enthalpy(passage, at);
  Station<T> moved = at;
  const auto excess = [&](const T& pressure) {
    moved.drop = passage.stream().pressure - pressure;
    settle(passage, enthalpy, moved);
    return subsonic_margin(passage, moved) - margin;
  };
  // M² goes nearly as 1/p².
  const T pressure = rising_root(
      RootSearch<T>((1 - reach) * start, (1 + reach) * start, start, 2.0 / start), excess,
      [&](const T& /*pressure*/) { return resolution * start; }, wanted);
  const MaskOf<T> is_found =
      is_finite(excess(pressure)) && abs(pressure / start - 1.0) < 0.999 * reach;
  note_slip(passage, moved);
  at = select(wanted && is_found, moved, at);
}

/// The station just below or just above a kink at this pressure: by more than rounding, and no
/// more.
template <class T>
Station<T> beside_kink(const Passage<T>& passage, Station<T> at, const T& kink,
                       const MaskOf<T>& below) {
  const T& inlet = passage.stream().pressure;
  at.drop = inlet - kink + select(below, T(1e-13), T(-1e-13)) * inlet;
  return at;
}

/// The station just below the kink that this one is on, to the precision of a critical flow, or
/// else this one.
template <class T>
Station<T> below_kink(const Passage<T>& passage, const Station<T>& at) {
  const T reach = 1e-7 * passage.stream().pressure;
  const T pressure = passage.pressure(at);
  const T kink = passage.stream().release.range_around(pressure + reach).floor;
  return select(kink > 0.0 && kink > pressure - reach, beside_kink(passage, at, kink, true), at);
}

/// Whether a station that is not supersonic itself is on a kink, below which it would be.
template <class T>
[[gnu::noinline]] MaskOf<T> chokes_at_kink(const Passage<T>& passage, const Station<T>& at) {
  if (!passage.flashes()) return false;
  return subsonic_margin(passage, below_kink(passage, at)) < 0.0;
}

/// Lowers the pressure at the same total enthalpy.
template <class T>
[[gnu::noinline]] Station<T> throttled(const Passage<T>& passage, Station<T> at, const T& loss) {
  const T enthalpy = total_enthalpy(passage, at);
  at.drop = at.drop + loss;
  settle(passage, enthalpy, at);
  note_slip(passage, at);
  return at;
}

/// 1 − M² where a march has brought the passage's flow, with the slip that it has there.
template <class T>
T margin_further_on(const Passage<T>& passage, const Station<T>& at) {
  if (!passage.carries_slip()) return subsonic_margin<T>(passage, at);
  Passage<T> there = passage;
  there.take_slip(at);
  return subsonic_margin<T>(there, at);
}

}  // namespace dptrain

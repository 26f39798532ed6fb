#pragma once

// A loss-free contraction needs no marching when the momentum volume v depends on pressure alone:
// (G v)²/2 + ∫ v dp is the same at both ends. Without slip this is Davis and Wang's Eq. 5.
//
// Newton's method comes down from the inlet pressure. It meets M = 1 first only if there is no
// root. The integral grows step by step, by a rule that is exact to rounding for each step's size.

#include "solver/flow/duct_equations.hpp"
#include "solver/flow/lanes/lanes.hpp"

namespace dptrain::simd {

inline bool has_energy_integral(const Passage<Lanes>& passage, const Stretch<Lanes>& stretch) {
  const Shape<Lanes>& shape = stretch.shape;
  return !passage.adiabatic() && !passage.element().closures.slip_follows_bore &&
         !passage.has_drag(stretch.terms) && !passage.carries_slip() &&
         !any(shape.duct.efficiency < 1.0 || stretch.supersonic ||
              shape.diameter(Lanes(1.0)) > shape.diameter(Lanes(0.0)));
}

/// The mean of v over a fall of `step` from `pressure`, at whose ends it is `first` and `last`.
inline Lanes mean_volume(const Passage<Lanes>& passage, const Station<Lanes>& from,
                         const Lanes& step, const Dual<Lanes>& first, const Dual<Lanes>& last) {
  constexpr double short_step = 3e-3;  // of the pressure; up to it, Hermite's rule is exact enough
  constexpr std::array<double, 5> nodes{0.04691007703066800, 0.23076534494715845, 0.5,
                                        0.76923465505284155, 0.95308992296933200};
  constexpr std::array<double, 5> weights{0.11846344252809454, 0.23931433524968324,
                                          0.28444444444444444, 0.23931433524968324,
                                          0.11846344252809454};
  const Lanes pressure = passage.pressure(from);
  const Lanes hermite =
      0.5 * (first.value + last.value) + step * (last.slope - first.slope) * (1.0 / 12);
  const Mask is_long = abs(step) > short_step * pressure;
  if (!any(is_long)) return hermite;
  Lanes gauss = 0.0;
  for (std::size_t k = 0; k < nodes.size(); ++k)
    gauss = gauss + weights[k] * passage.momentum_volume(pressure - nodes[k] * step,
                                                         from.temperature, from.diameter);
  return select(is_long, gauss, hermite);
}

/// A lane comes back `failed` if only a march can tell whether it chokes or cavitates.
[[gnu::noinline, gnu::flatten]] inline Crossing<Lanes> contract(const Passage<Lanes>& passage,
                                                                const Station<Lanes>& inlet,
                                                                const Lanes& diameter,
                                                                const Mask& live) {
  constexpr int most_steps = 100;
  constexpr double longest_step = 0.25;  // of the pressure, if any gas swells
  constexpr double last_step = 1e-6;     // of the drop and of 1 − M²; Newton's method squares it
  constexpr double least_margin = 1e-3;  // for that test: under it, steps are lost in rounding
  const Stream<Lanes>& stream = passage.stream();
  const Lanes room = passage.pressure(inlet) - stream.lowest_pressure;
  const Lanes flux_squared = square(passage.mass_flux(diameter));
  Station<Lanes> at{inlet.drop, inlet.temperature, diameter};
  Dual<Lanes> volume = volume_along_flow(passage, at);
  const Lanes inlet_volume = volume.value;
  const Lanes inlet_energy = 0.5 * square(passage.mass_flux(inlet.diameter) * volume.value);
  Lanes budget = inlet_energy;
  Lanes drop = 0.0;
  Lanes margin = 1.0 + flux_squared * volume.slope;
  Mask active = live && margin > 0.0;
  for (int i = 0; i < most_steps && any(active); ++i) {
    const Lanes newton =
        (0.5 * flux_squared * square(volume.value) - budget) / (volume.value * margin);
    const Lanes longest =
        select(stream.quality > 0.0, longest_step * passage.pressure(at), infinity);
    const Lanes step = select(active, at_most(newton, longest), 0.0);
    drop = drop + step;
    active = active && abs(newton) > last_step * at_least(margin, least_margin) * abs(drop) &&
             drop < room;
    if (!any(active)) break;
    const Station<Lanes> next{select(active, inlet.drop + drop, at.drop), at.temperature, diameter};
    const Dual<Lanes> next_volume = volume_along_flow(passage, next);
    budget =
        budget + mean_volume(passage, at, select(active, step, 0.0), volume, next_volume) * step;
    volume = next_volume;
    margin = select(active, 1.0 + flux_squared * volume.slope, margin);
    // A choked lane is left at its last subsonic state, which at the critical flow is the sonic
    // one.
    active = active && margin > 0.0;
    at.drop = select(active, next.drop, at.drop);
  }
  Crossing<Lanes> crossing{.station = at, .position = 1.0, .margin = margin, .failed = active};
  const Mask is_blocked = live && !(margin > 0.0 && drop < room);
  crossing.station.drop = select(margin > 0.0, inlet.drop + drop, at.drop);
  if (!any(is_blocked)) return crossing;
  // It surely chokes first if even without expanding it would be supersonic at the lowest pressure.
  const Dual<Lanes> lowest =
      volume_along_flow(passage, {inlet.drop + room, at.temperature, diameter});
  crossing.choked = is_blocked && 2.0 * (inlet_energy + inlet_volume * room) * -lowest.slope >
                                      square(lowest.value);
  crossing.failed = active || (is_blocked && !crossing.choked && stream.quality > 0.0);
  return crossing;
}

}  // namespace dptrain::simd

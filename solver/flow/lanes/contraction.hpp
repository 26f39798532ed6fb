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

/// The fall of pressure that would double the quality, as a share of the pressure. What depends on
/// the quality, as slip and friction do, changes on that scale. It is 0 where there is no gas.
[[gnu::noinline]] inline Lanes doubling_fall(const Passage<Lanes>& passage,
                                             const Station<Lanes>& at) {
  const Lanes pressure = passage.pressure(at);
  const Mixture<Dual<Lanes>> m =
      passage.mixture_with(Dual<Lanes>(passage.stream().gas_density), variable(pressure),
                           Dual<Lanes>(at.temperature), at.diameter);
  return m.quality / at_least(-m.quality_slope * pressure, tiny);
}

/// The mean of v over a fall of `step` from `pressure`, at whose ends it is `first` and `last`. Its
/// slope changes much over a fall of `scale`.
inline Lanes mean_volume(const Passage<Lanes>& passage, const Station<Lanes>& from,
                         const Lanes& step, const Lanes& scale, const Dual<Lanes>& first,
                         const Dual<Lanes>& last) {
  constexpr double short_step = 3e-3;  // of that scale; up to it, Hermite's rule is exact enough
  // Gauss's rule. Boost has no table for so few points.
  constexpr std::array<double, 5> nodes{0.04691007703066800, 0.23076534494715845, 0.5,
                                        0.76923465505284155, 0.95308992296933200};
  constexpr std::array<double, 5> weights{0.11846344252809454, 0.23931433524968324,
                                          0.28444444444444444, 0.23931433524968324,
                                          0.11846344252809454};
  const Lanes pressure = passage.pressure(from);
  const Lanes hermite =
      0.5 * (first.value + last.value) + step * (last.slope - first.slope) * (1.0 / 12);
  const Mask is_long = abs(step) > short_step * scale;
  if (!any(is_long)) return hermite;
  Lanes gauss = 0.0;
  for (std::size_t k = 0; k < nodes.size(); ++k)
    gauss = gauss + weights[k] * passage.momentum_volume(pressure - nodes[k] * step,
                                                         from.temperature, from.diameter);
  return select(is_long, gauss, hermite);
}

/// A lane comes back `failed` if only a march can tell whether it chokes or cavitates, or where it
/// meets a kink.
[[gnu::noinline, gnu::flatten]] inline Crossing<Lanes> contract(const Passage<Lanes>& passage,
                                                                const Station<Lanes>& inlet,
                                                                const Lanes& diameter,
                                                                const Mask& live) {
  constexpr int most_steps = 100;
  constexpr double longest_step = 0.25;  // of that scale, if any gas swells
  constexpr double last_step = 1e-6;     // of the drop and of 1 − M²; Newton's method squares it
  constexpr double least_margin = 1e-3;  // for that test: under it, steps are lost in rounding
  const Stream<Lanes>& stream = passage.stream();
  const auto smooth = passage.smooth_range();
  const Lanes room =
      passage.pressure(inlet) -
      (smooth ? at_least(smooth->floor, stream.lowest_pressure) : stream.lowest_pressure);
  const Lanes flux_squared = square(passage.mass_flux(diameter));
  Station<Lanes> at{inlet.drop, inlet.temperature, diameter};
  Dual<Lanes> volume = volume_along_flow(passage, at);
  const Lanes inlet_volume = volume.value;
  const Lanes inlet_energy = 0.5 * square(passage.mass_flux(inlet.diameter) * volume.value);
  Lanes budget = inlet_energy;
  Lanes drop = 0.0;
  Lanes margin = 1.0 + flux_squared * volume.slope;
  // A slip that follows a swift release can make v concave, which Newton's method cannot allow.
  constexpr double swiftest = 0.05;
  const bool may_bend = passage.slip_follows_release();
  const Lanes scale_share = may_bend ? at_most(doubling_fall(passage, inlet), 1.0) : Lanes(1.0);
  const Mask is_swift = live && scale_share < swiftest;
  Mask active = live && margin > 0.0 && !is_swift;
  for (int i = 0; i < most_steps && any(active); ++i) {
    const Lanes newton =
        (0.5 * flux_squared * square(volume.value) - budget) / (volume.value * margin);
    const Lanes scale = scale_share * passage.pressure(at);
    const Lanes longest = select(stream.is_gassy(), longest_step * scale, infinity);
    const Lanes step = select(active, at_most(newton, longest), 0.0);
    drop = drop + step;
    active = active && abs(newton) > last_step * at_least(margin, least_margin) * abs(drop) &&
             drop < room;
    if (!any(active)) break;
    const Station<Lanes> next{select(active, inlet.drop + drop, at.drop), at.temperature, diameter};
    const Dual<Lanes> next_volume = volume_along_flow(passage, next);
    budget = budget +
             mean_volume(passage, at, select(active, step, 0.0), scale, volume, next_volume) * step;
    volume = next_volume;
    margin = select(active, 1.0 + flux_squared * volume.slope, margin);
    // A choked lane is left at its last subsonic state, which at the critical flow is the sonic
    // one.
    active = active && margin > 0.0;
    at.drop = select(active, next.drop, at.drop);
  }
  Crossing<Lanes> crossing{
      .station = at, .position = 1.0, .margin = margin, .failed = active || is_swift};
  const Mask is_blocked = live && !(margin > 0.0 && drop < room);
  crossing.station.drop = select(margin > 0.0, inlet.drop + drop, at.drop);
  if (may_bend) crossing.failed = crossing.failed || is_blocked;
  if (may_bend || !any(is_blocked)) return crossing;
  // It surely chokes first if even without expanding it would be supersonic at the lowest pressure,
  // or if its liquid would boil there.
  const Dual<Lanes> lowest =
      volume_along_flow(passage, {inlet.drop + room, at.temperature, diameter});
  crossing.choked = is_blocked && 2.0 * (inlet_energy + inlet_volume * room) * -lowest.slope >
                                      square(lowest.value);
  if (stream.release.boils) crossing.choked = crossing.choked || (is_blocked && drop < room);
  crossing.failed = active || (is_blocked && !crossing.choked && stream.is_gassy());
  return crossing;
}

}  // namespace dptrain::simd

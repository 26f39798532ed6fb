#pragma once  // Released: add to it, but remove and reshape nothing.

// The share of the liquid that has become gas, as a function of the pressure alone.
//
// Gas leaves a liquid in two ways: from solution, and by boiling. Every model of either is the same
// power law in the pressure, so the engines know only that. The models, in phase_change.hpp, set
// its numbers for each inlet.

#include "base/number.hpp"

namespace dptrain {

/// One way in which gas leaves the liquid. Below the onset, its share of the liquid that entered
/// the train is amount (1 − r^exponent), with r = (p + offset)/reference. The share is negative
/// where gas has gone into solution. Above the onset it stays as it is there, which is a kink.
template <class T>
struct GasSource {
  T onset = 0.0;
  T amount = 0.0;
  T exponent = 1.0;
  T reference = 1.0;
  T offset = 0.0;
  T volume = 0.0;  ///< That the liquid loses with each kilogram of the gas.

  template <class U>
  [[nodiscard]] U share(const U& pressure) const {
    const U ratio = (pressure + offset) / reference;
    if (!any(abs(exponent - 1.0) > 0.0)) return amount * (1.0 - ratio);
    return amount * (1.0 - exp(exponent * log(ratio)));
  }
};

/// The vapour's specific volume is base + swelling r^exponent, with the r of its source.
template <class T>
struct VapourVolume {
  T base = 0.0;
  T swelling = 1.0;
  T exponent = -1.0;
};

/// The two phases at one pressure.
template <class T>
struct Composition {
  T quality;
  T gas_density;  ///< Of the case's gas and the vapour together.
  T liquid_density;
};

/// The pressures between which nothing starts or stops leaving the liquid.
template <class T>
struct SmoothRange {
  T floor = 0.0;
  T ceiling = infinity;
};

template <class T>
struct Release {
  bool dissolves = false;
  bool boils = false;
  GasSource<T> solution = {};
  GasSource<T> boiling = {};
  VapourVolume<T> vapour = {};

  [[nodiscard]] bool is_on() const { return dissolves || boils; }

  /// An onset itself belongs to the range above it.
  [[nodiscard]] SmoothRange<T> range_around(const T& pressure) const {
    SmoothRange<T> range;
    for (const T* onset : {&solution.onset, &boiling.onset}) {
      const MaskOf<T> is_above = *onset > pressure;
      range.floor = select(is_above, range.floor, at_least(range.floor, *onset));
      range.ceiling = select(is_above, at_most(range.ceiling, *onset), range.ceiling);
    }
    return range;
  }

  /// What the quality and the liquid's density at the inlet become at this pressure, where the
  /// case's gas has this density. Each source is taken on the side of its onset that `side` is on,
  /// and goes on smoothly past it.
  template <class U>
  [[nodiscard, gnu::noinline, gnu::flatten]] Composition<U> at(const T& quality,
                                                               const T& liquid_density,
                                                               const U& pressure,
                                                               const U& gas_density,
                                                               const T& side) const {
    const T liquid = 1.0 - quality;
    U kept = 1.0;                     // of the liquid's mass
    U volume = 1.0 / liquid_density;  // of what is kept
    U gas = quality;
    if (dissolves) {
      const MaskOf<T> is_below = side < solution.onset;
      const U share = solution.share(select(is_below, pressure, U(solution.onset)));
      kept = kept - share;
      volume = volume - share * solution.volume;
      gas = gas + share * liquid;
      gas = select(is_below, gas, at_least(gas, 0.0));
    }
    const MaskOf<T> is_boiling = side < boiling.onset;
    if (!boils || !any(is_boiling)) return {gas, gas_density, kept / volume};
    const U boiled_at = select(is_boiling, pressure, U(boiling.reference));
    const U share = select(is_boiling, boiling.share(boiled_at), U(0.0));
    const U total = gas + share * liquid;
    const U vapour_volume =
        vapour.base + vapour.swelling * exp(vapour.exponent * log(boiled_at / boiling.reference));
    const MaskOf<T> has_gas = gas > tiny;
    const U gas_share = select(has_gas, gas / select(has_gas, total, U(1.0)), U(0.0));
    return {
        total,
        select(is_boiling, 1.0 / blend(gas_share, vapour_volume, 1.0 / gas_density), gas_density),
        (kept - share) / (volume - share * boiling.volume)};
  }
};

}  // namespace dptrain

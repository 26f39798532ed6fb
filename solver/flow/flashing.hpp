#pragma once  // Released: add to it, but remove and reshape nothing.

// What a change of phase adds to the derivatives of the balances.
//
// A `Mixture` holds its quality and its liquid's density as plain numbers, which spares a frozen
// flow their derivatives in every closure. Where they do change, it carries their slopes apart, and
// these functions put them back.

#include <boost/math/quadrature/gauss.hpp>

#include "closure/fluids/release.hpp"
#include "closure/mixture.hpp"
#include "closure/slip/developing.hpp"

namespace dptrain {

template <class F>
[[gnu::noinline, gnu::flatten]] auto with_release(const F& f) {
  return f.template operator()<true>();
}

/// Calls `f<flashes>()`. The code for a flow that flashes is kept apart: mixed in, it would halve
/// the speed of a frozen one.
template <class F>
auto by_release(bool flashes, const F& f) {
  return flashes ? with_release(f) : f.template operator()<false>();
}

/// The motion of a mixture whose composition changes. The slip's slope appears only with the
/// quality as a factor, so it may be anything where there is no gas yet.
template <class T>
class FlashingMotion {
 public:
  FlashingMotion(const Mixture<Dual<T>>& m, const Dual<T>& slip)
      : quality_(m.quality, m.quality_slope),
        slip_(slip),
        liquid_speed_(quality_ / (m.gas_density * slip) +
                      (1.0 - quality_) / Dual<T>(m.liquid_density, m.liquid_density_slope)) {}

  /// The momentum specific volume.
  [[nodiscard]] Dual<T> volume() const { return liquid_speed_ * (1.0 + quality_ * (slip_ - 1.0)); }
  /// Energy, per unit of mass.
  [[nodiscard]] Dual<T> kinetic(const Dual<T>& mass_flux) const {
    return 0.5 * square(mass_flux * liquid_speed_) * (1.0 + quality_ * (square(slip_) - 1.0));
  }

 private:
  Dual<T> quality_;
  Dual<T> slip_;
  Dual<T> liquid_speed_;  // over the mass flux
};

/// The slope that the change of composition gives to `slip`, a function of a plain mixture. It is a
/// central difference, which is good to about 1e-9.
template <class T, class Slip>
[[gnu::noinline, gnu::flatten]] T slip_slope_by_release(Mixture<Dual<T>> m, Slip slip) {
  constexpr double step = 1e-4;  // of ln(x/(1 − x))
  const T reach = step * at_least(abs(m.quality * (1.0 - m.quality)), tiny) /
                  at_least(abs(m.quality_slope), tiny);
  const auto at = [&](const T& distance) {
    Mixture<T> moved = without_slopes<T>(m);
    moved.quality = m.quality + distance * m.quality_slope;
    moved.liquid_density = m.liquid_density + distance * m.liquid_density_slope;
    return slip(moved);
  };
  T rise = 0.0;
#pragma GCC unroll 1
  for (const double side : {-1.0, 1.0}) rise = rise + side * at(side * reach);
  return rise / (2.0 * reach);
}

/// The integral of `integrand(λ)` over λ = ln(pressure/p) from 0 to `last`, by Gauss's rule on each
/// piece between the kinks.
template <class T, class Integrand>
T integrate_between_kinks(const Release<T>& release, const T& pressure, const T& last,
                          Integrand integrand) {
  using Rule = boost::math::quadrature::gauss<double, 7>;
  const auto piece = [&](const T& from, const T& to) {
    const T half = 0.5 * (to - from);
    const auto at = [&](double node) -> T { return integrand(from + half * (1 + node)); };
    T sum = Rule::weights().front() * at(0);
    for (std::size_t i = 1; i < Rule::weights().size(); ++i)
      sum = sum + Rule::weights()[i] * (at(Rule::abscissa()[i]) + at(-Rule::abscissa()[i]));
    return half * sum;
  };
  if (!release.is_on()) return piece(T(0.0), last);
  const T low = at_most(last, 0.0);
  const T high = at_least(last, 0.0);
  const auto cut = [&](const T& onset) {
    return at_most(at_least(log(pressure / at_least(onset, tiny)), low), high);
  };
  const std::array<T, 4> ends{low, cut(at_least(release.solution.onset, release.boiling.onset)),
                              cut(at_most(release.solution.onset, release.boiling.onset)), high};
  T sum = 0.0;
  for (std::size_t i = 1; i < ends.size(); ++i) {
    if (any(ends[i] > ends[i - 1])) sum = sum + piece(ends[i - 1], ends[i]);
  }
  return select(last < 0.0, -sum, sum);
}

/// A developing slip, once its quality and its liquid's density have become those of `to` too
/// quickly for drag to act. The new gas takes room, just as gas that expands does.
template <class T>
[[gnu::noinline]] T slip_after_release(const Constants& c, const Plain<T>& quality,
                                       const Plain<T>& liquid_density, const T& slip,
                                       Mixture<T> to) {
  const auto rise = [&](const T& lag) {
    const auto phases = [&](double share) {
      return slip::Phases<T>(c, blend(Plain<T>(share), quality, to.quality), to.gas_density,
                             blend(Plain<T>(share), liquid_density, to.liquid_density), lag);
    };
    // One step of the midpoint rule, which only a strong shock takes to its bound.
    return between(phases(0.5).response * log(phases(0).volume / phases(1).volume), -1, 1);
  };
  return slip * exp(rise(exp(-0.5 * rise(1.0 / slip)) / slip));
}

}  // namespace dptrain

#pragma once

#include "solver/flow/balances.hpp"

namespace dptrain {

/// The drop from `low` to `high` at which `f` rises through zero, sought from `start`.
template <class T, class Function>
T root_in_drop(Function f, const T& low, const T& high, const T& start, const T& slope,
               const MaskOf<T>& wanted) {
  constexpr double resolution = 1e-12;
  return rising_root(
      RootSearch<T>(low, high, start, slope), f,
      [](const T& drop) { return resolution * drop + tiny; }, wanted);
}

/// The mixture as it expands from a station without loss.
///
/// With λ = ln(p₁/p), the gas has ln(ρ₁/ρ) = λ (first + bend λ/(1 + λ)). That is exact for a
/// perfect gas. For a real one it has the true slope at the station and the true density at
/// `fitted_at`.
template <class T>
class Expansion {
 public:
  [[gnu::noinline]] Expansion(const Passage<T>& passage, const Station<T>& at)
      : passage_(&passage), pressure_(passage.pressure(at)) {
    using D = Dual<T>;
    constexpr double fitted_at = 0.4;
    // d ln T/dλ, for one Runge–Kutta step.
    const auto cooling = [&](double lambda, const T& ln_ratio) {
      const T p = pressure_ * exp(-lambda);
      const T t = at.temperature * exp(ln_ratio);
      return -isentropic_warming(passage, {at.drop + pressure_ - p, t, at.diameter}) * p / t;
    };
    const T k1 = cooling(0, 0.0);
    const T k2 = cooling(fitted_at / 2, k1 * (fitted_at / 2));
    const T k3 = cooling(fitted_at / 2, k2 * (fitted_at / 2));
    const T k4 = cooling(fitted_at, k3 * fitted_at);
    const T cooled = at.temperature * exp((fitted_at / 6) * (k1 + 2.0 * (k2 + k3) + k4));
    const D falling = passage.defined(D(pressure_, -pressure_));
    const D warming(at.temperature, k1 * at.temperature);
    inlet_ =
        passage.unreleased(passage.gas_density(falling, warming), falling, warming, at.diameter);
    const T thinned = passage.gas_density(passage.defined(pressure_ * exp(-fitted_at)), cooled);
    first_ = -inlet_.gas_density.slope / inlet_.gas_density.value;
    inlet_ = without_slopes<D>(inlet_);
    const T mean = log(inlet_.gas_density.value / thinned) / fitted_at;
    // A gas that would condense on the way must still expand.
    const T bend = (mean - first_) * ((1 + fitted_at) / fitted_at);
    bend_ = select(bend > -0.5 * first_, bend, -0.5 * first_);
    start_ = volume(0.0);
  }

  [[nodiscard]] const T& pressure() const { return pressure_; }
  [[nodiscard]] const T& inlet_volume() const { return start_.value; }
  [[nodiscard]] T void_fraction() const {
    const Mixture<Dual<T>> m = passage_->released(inlet_);
    return m.void_fraction(passage_->slip(m)).value;
  }
  /// −d ln p/d ln v at the station, which is κ in dry gas.
  [[nodiscard]] T exponent() const {
    return start_.value / at_least(pressure_ * start_.slope, tiny);
  }

  /// The momentum volume after this fall in pressure, with its derivative along the fall.
  [[nodiscard]] Dual<T> volume(const T& drop) const {
    return volume_at(-log1p(-drop / pressure_), pressure_ - drop);
  }

  /// ∫ v dp over this fall, which is the gain in u²/2. The quadrature is Gauss's, in λ.
  [[nodiscard, gnu::noinline]] T work(const T& drop) const {
    const auto swelling = [&](const T& lambda) {
      const T pressure = pressure_ * exp(-lambda);
      return (volume_at(lambda, pressure).value - start_.value) * pressure;
    };
    return start_.value * drop + integrate_between_kinks(passage_->stream().release, pressure_,
                                                         T(-log1p(-drop / pressure_)), swelling);
  }

  /// After this fall, of a flow that had the velocity `approach`.
  [[nodiscard]] T velocity(const T& approach, const T& drop) const {
    return sqrt(square(approach) + 2.0 * work(drop));
  }

  /// The fall at which that flow turns sonic, or `most` if that is less.
  [[nodiscard, gnu::noinline]] T sonic_drop(const T& approach, const T& most,
                                            const MaskOf<T>& wanted) const {
    // (M² − 1)/(M² + 1), which stays finite as the pressure runs out.
    const auto excess = [&](const T& drop) {
      const Dual<T> v = volume(drop);
      const T mach_squared = square(velocity(approach, drop) / v.value) * v.slope;
      return (mach_squared - 1.0) / (mach_squared + 1.0);
    };
    const MaskOf<T> starts_subsonic = square(approach / start_.value) * start_.slope < 1.0;
    const MaskOf<T> turns = starts_subsonic && excess(most) > 0.0;
    // A flow that turns sonic at a kink does so by a jump, which a search would find only slowly.
    T drop = 0.0;
    MaskOf<T> is_kink = false;
    const Release<T>& release = passage_->stream().release;
    for (const T* onset : {&release.solution.onset, &release.boiling.onset}) {
      constexpr double beside = 1e-12;  // of the pressure
      const MaskOf<T> is_met = wanted && turns && *onset > pressure_ - most && *onset < pressure_;
      if (!any(is_met)) continue;
      const T fall = select(is_met, pressure_ - *onset, T(0.0));
      const MaskOf<T> jumps = is_met && excess(fall + beside * pressure_) > 0.0 &&
                              excess(fall - beside * pressure_) < 0.0;
      drop = select(jumps, fall, drop);
      is_kink = is_kink || jumps;
    }
    // Dry gas turns sonic near half its pressure.
    drop = select(
        is_kink, drop,
        root_in_drop<T>(excess, 0.0, most, 0.5 * most, 2.0 / most, wanted && turns && !is_kink));
    return select(turns, drop, select(starts_subsonic, most, T(0.0)));
  }

  /// The flow through a fixed throat with this share of the pipe's area, over that of liquid.
  [[nodiscard]] T nozzle_expansibility(const T& drop, const T& share) const {
    const T swell = volume(drop).value / start_.value;
    return sqrt(work(drop) / (start_.value * drop) * (1.0 - square(share)) /
                (square(swell) - square(share)));
  }

 private:
  [[nodiscard, gnu::noinline, gnu::flatten]] Dual<T> volume_at(const T& ln_ratio,
                                                               const T& pressure) const {
    return by_release(passage_->flashes(), [&]<bool MayFlash>() {
      using D = Dual<T>;
      const D lambda{ln_ratio, 1.0 / pressure};
      Mixture<D> m = inlet_;
      m.gas_density = m.gas_density * exp(-lambda * (first_ + bend_ * lambda / (1.0 + lambda)));
      m.pressure = {pressure, -1.0};
      if constexpr (MayFlash) m = passage_->released(m);
      return passage_->template momentum_volume<D, MayFlash>(
          m, passage_->template slip<D, MayFlash>(m));
    });
  }

  const Passage<T>* passage_;
  T pressure_;
  Mixture<Dual<T>> inlet_;  // unreleased
  T first_;
  T bend_;
  Dual<T> start_;
};

/// Where the flow is when it has expanded by `drop`, without loss.
template <class T>
Station<T> jet_station(const Passage<T>& passage, const Expansion<T>& path, const Station<T>& inlet,
                       const T& drop) {
  const T flux = passage.mass_flux(inlet.diameter);
  const T share = flux * path.volume(drop).value / path.velocity(flux * path.inlet_volume(), drop);
  Station<T> jet{inlet.drop + drop, inlet.temperature, inlet.diameter * sqrt(share)};
  settle(passage, total_enthalpy(passage, inlet), jet);
  return jet;
}

}  // namespace dptrain

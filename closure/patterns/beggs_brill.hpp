#pragma once  // Released: add to it, but remove and reshape nothing.

// Beggs and Brill's liquid holdup, which both their slip and their friction closure rest on.

#include "closure/mixture.hpp"

namespace dptrain {

/// The liquid's share of the volume flow.
template <class T>
T liquid_fraction(const Mixture<T>& m) {
  const T liquid = m.superficial_liquid_velocity();
  return liquid / (liquid + m.superficial_gas_velocity());
}

/// May exceed 1 in slow flow, as published.
template <class T>
[[gnu::noinline, gnu::flatten]] T beggs_brill_holdup(const Mixture<T>& m) {
  const T lambda = liquid_fraction(m);
  const T liquid = m.superficial_liquid_velocity();
  const T ln_lambda = log(at_least(lambda, tiny));
  const T froude = square(liquid + m.superficial_gas_velocity()) / (gravity * m.diameter);
  const T ln_froude = log(froude);
  const T ln_velocity = log(liquid * sqrt(sqrt(m.liquid_density / (gravity * m.surface_tension))));

  const auto level = [&](double a, double b, double c) {
    return at_least(a * exp(b * ln_lambda - c * ln_froude), lambda);
  };
  const Plain<T> wave = sin(1.8 * asin(m.sine));
  const auto tilt = [&](double d, double e, double f, double g) {
    const T c =
        at_least((1.0 - lambda) * (log(d) + e * ln_lambda + f * ln_velocity + g * ln_froude), 0.0);
    return at_least(1.0 + c * (wave - wave * wave * wave / 3.0), 0.05);
  };
  const auto upward = m.sine > 0.0;
  const T downward = select(upward, T(1.0), tilt(4.7, -0.3692, 0.1244, -0.5056));
  const T segregated =
      level(0.98, 0.4846, 0.0868) * select(upward, tilt(0.011, -3.768, 3.539, -1.614), downward);
  const T intermittent =
      level(0.845, 0.5351, 0.0173) * select(upward, tilt(2.96, 0.305, -0.4473, 0.0978), downward);
  const T distributed = level(1.065, 0.5824, 0.0609) * downward;

  const auto limit = [&](double a, double b) { return a * exp(b * ln_lambda); };
  const T l2 = limit(0.0009252, -2.4684);
  const T l3 = limit(0.1, -1.4516);
  const T transition = between((l3 - froude) / at_least(l3 - l2, 0.02 * l3), 0, 1);
  const T dispersal = smooth_step(froude / at_most(limit(316, 0.302), limit(0.5, -6.738)), 1, 1.1);
  return blend(dispersal, blend(transition, intermittent, segregated), distributed);
}

}  // namespace dptrain

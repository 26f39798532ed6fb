#pragma once

// Water along its boiling curve, by IAPWS's supplementary release on its saturation properties.

#include "closure/fluids/liquid.hpp"

namespace dptrain::water {

inline constexpr double critical_temperature = 647.096;
inline constexpr double molar_mass = 0.018015268;

template <class T>
T vapour_pressure(const T& temperature) {
  const T t = 1.0 - temperature / critical_temperature;
  const T root = sqrt(t);
  const T t3 = t * t * t;
  const T wagner =
      t * (-7.85951783 + 1.84408259 * root) +
      t3 * (-11.7866497 + 22.6807411 * root - 15.9618719 * t + 1.80122502 * t3 * t * root);
  return water_critical_pressure * exp(wagner / (1.0 - t));
}

inline double surface_tension(double temperature) {
  const double t = 1 - temperature / critical_temperature;
  return 0.2358 * power(t, 1.256) * (1 - 0.625 * t);
}

/// Vogel's equation, with constants that suit water above 100 °C.
inline double hot_viscosity(double temperature) {
  return 2.414e-5 * power(10, 247.8 / (temperature - 140));
}

struct Saturated {
  double liquid_density;
  double vapour_density;
  double liquid_entropy;
  double vapour_entropy;
};

inline Saturated saturated(double temperature) {
  constexpr double critical_density = 322;
  const double reduced = temperature / critical_temperature;
  const auto third = [&](double n) { return power(1 - reduced, n / 3); };
  const double liquid = critical_density * (1 + 1.99274064 * third(1) + 1.09965342 * third(2) -
                                            0.510839303 * third(5) - 1.75493479 * third(16) -
                                            45.5170352 * third(43) - 6.74694450e5 * third(110));
  const double vapour = critical_density * exp(-2.0315024 * third(1) - 2.6830294 * third(2) -
                                               5.38626492 * third(4) - 17.2991605 * third(9) -
                                               44.7586581 * third(18.5) - 63.9201063 * third(35.5));
  const double shared =
      1000 / critical_temperature *
      (2319.5246 - 5.65134998e-8 * 19 / 20 * power(reduced, -20) + 2690.66631 * log(reduced) +
       127.287297 * 9 / 7 * power(reduced, 3.5) - 135.003439 * 5 / 4 * power(reduced, 4) +
       0.981825814 * 109 / 107 * power(reduced, 53.5));
  const double rise = vapour_pressure(variable(temperature)).slope;
  return {liquid, vapour, shared + rise / liquid, shared + rise / vapour};
}

}  // namespace dptrain::water

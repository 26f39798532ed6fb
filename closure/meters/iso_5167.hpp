#pragma once  // Released: add to it, but remove and reshape nothing.

// Single-phase formulas of ISO 5167, as open-source packages print them.

#include <cstdint>

#include "closure/model.hpp"

namespace dptrain {

enum class Tapping : std::uint8_t { corner, flange, radius };

/// Below this pipe Reynolds number an orifice's discharge coefficient is held: the fit runs away.
inline constexpr double lowest_orifice_reynolds = 1000;

/// The Reader-Harris/Gallagher equation.
template <class T>
T orifice_discharge(double diameter, double beta, Tapping tapping, const T& pipe_reynolds) {
  constexpr double inch = 0.0254;
  double upstream = 0;
  double downstream = 0;
  if (tapping == Tapping::flange) upstream = downstream = inch / diameter;
  if (tapping == Tapping::radius) {
    upstream = 1;
    downstream = 0.47;
  }
  const double beta4 = square(square(beta));
  const double m2 = 2 * downstream / (1 - beta);
  const double small_pipe = 0.011 * (0.75 - beta) * at_least(2.8 - diameter / inch, 0.0);
  const T slowness = 1e6 / at_least(pipe_reynolds, lowest_orifice_reynolds);
  const T a = power(0.019 * beta * slowness, 0.8);
  return 0.5961 + 0.0261 * square(beta) - 0.216 * square(beta4) +
         0.000521 * power(beta * slowness, 0.7) +
         (0.0188 + 0.0063 * a) * power(beta, 3.5) * power(slowness, 0.3) +
         (0.043 + 0.080 * exp(-10 * upstream) - 0.123 * exp(-7 * upstream)) * (1.0 - 0.11 * a) *
             (beta4 / (1 - beta4)) -
         0.031 * (m2 - 0.8 * power(m2, 1.1)) * power(beta, 1.3) + small_pipe;
}

/// The vena contracta's share of the pipe area at which liquid gives an orifice's tap differential.
/// An abrupt enlargement from there gives the standard's permanent loss as well.
template <class T>
T orifice_contraction(double beta, const T& discharge) {
  return at_most(
      discharge * square(beta) / sqrt(1.0 - square(square(beta)) * (1.0 - square(discharge))), 1.0);
}

/// Permanent loss over tap differential, for a restriction to this share of the area.
template <class T>
T restriction_loss_ratio(const T& area_ratio) {
  return (1.0 - area_ratio) / (1.0 + area_ratio);
}

inline double cone_loss_ratio(double beta) { return 1.09 - 0.813 * beta; }

/// ISO/TR 11583's value for dry gas; ISO 5167-4 says only 5 to 20 %.
inline double venturi_loss_ratio(double beta) { return 0.0896 + 0.48 * power(beta, 9.0); }

/// The expansibility ε, where `drop` is the differential over the upstream pressure.
template <class T, class Exponent = double>
T expansibility(Meter meter, const Plain<T>& beta, const Exponent& kappa, const T& drop) {
  const Plain<T> beta4 = square(square(beta));
  if (meter == Meter::cone) return 1.0 - (0.649 + 0.696 * beta4) / kappa * drop;
  if (meter == Meter::orifice) {
    return 1.0 - (0.351 + 0.256 * beta4 + 0.93 * square(beta4)) *
                     (1.0 - power(1.0 - drop, T(1.0 / kappa)));
  }
  // The isentropic nozzle. (1 − τ^k)/(k (1 − τ)) is 0/0 at τ = 1 and at κ = 1, so it is written
  // as a product of two ratios that each have a series there.
  const T ln_tau = log(1.0 - drop);
  const T z = (kappa - 1.0) / kappa * ln_tau;
  const T log_ratio =
      select(drop < 1e-4, 1.0 + drop * (0.5 + drop / 3.0), -ln_tau / at_least(drop, tiny));
  const T exp_ratio = select(abs(z) < 1e-4, 1.0 + z * (0.5 + z / 6.0),
                             (exp(z) - 1.0) / select(abs(z) < 1e-4, T(1.0), z));
  const T density_squared = exp((2.0 / kappa) * ln_tau);
  return sqrt(density_squared * log_ratio * exp_ratio * (1 - beta4) /
              (1.0 - beta4 * density_squared));
}

}  // namespace dptrain

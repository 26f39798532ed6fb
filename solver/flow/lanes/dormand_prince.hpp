#pragma once

// Dormand and Prince's Runge–Kutta pair for one variable, with a step size for each lane.

#include "solver/flow/lanes/lanes.hpp"

namespace dptrain::simd {

/// A step of one variable, as a quartic in the share θ of the step.
struct Quartic {
  std::array<Lanes, 5> c;

  [[nodiscard]] Lanes at(const Lanes& t) const {
    return c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * c[4])));
  }
  [[nodiscard]] Lanes slope(const Lanes& t) const {
    return c[1] + t * (2.0 * c[2] + t * (3.0 * c[3] + t * (4.0 * c[4])));
  }
  [[nodiscard]] Lanes bend(const Lanes& t) const {
    return 2.0 * c[2] + t * (6.0 * c[3] + t * (12.0 * c[4]));
  }
  void take(const Mask& which, const Quartic& other) {
    for (std::size_t i = 0; i < c.size(); ++i) c[i] = select(which, other.c[i], c[i]);
  }
};

/// Dormand and Prince's pair of orders 5 and 4, with its dense output, for one variable.
struct Stages {
  static constexpr std::size_t count = 7;
  using Weights = std::array<double, count>;
  static constexpr std::array<Weights, count> tableau{{
      {},
      {1.0 / 5},
      {3.0 / 40, 9.0 / 40},
      {44.0 / 45, -56.0 / 15, 32.0 / 9},
      {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
      {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
      {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
  }};
  static constexpr Weights error_weights{71.0 / 57600,      0,          -71.0 / 16695, 71.0 / 1920,
                                         -17253.0 / 339200, 22.0 / 525, -1.0 / 40};
  static constexpr Weights dense_weights{-12715105075.0 / 11282082432,  0,
                                         87487479700.0 / 32700410799,   -10690763975.0 / 1880347072,
                                         701980252875.0 / 199316789632, -1453857185.0 / 822651844,
                                         69997945.0 / 29380423};

  Lanes start = 0.0;
  Lanes trial = 0.0;  ///< At the stage last prepared; after the last one, the end of the step.
  std::array<Lanes, count> rates;

  [[nodiscard]] Lanes sum(const Weights& weights, std::size_t terms) const {
    Lanes total = weights[0] * rates[0];
#pragma GCC unroll 8
    for (std::size_t i = 1; i < terms; ++i) total = total + weights[i] * rates[i];
    return total;
  }
  void prepare(std::size_t stage, const Lanes& step) {
    trial = start + step * sum(tableau[stage], stage);
  }
  [[nodiscard]] Lanes error(const Lanes& step) const {
    return abs(step * sum(error_weights, count));
  }
  [[nodiscard]] Quartic curve(const Lanes& step) const {
    const Lanes change = trial - start;
    const Lanes lead = step * rates[0] - change;
    const Lanes cubic = change - step * rates[count - 1] - lead;
    const Lanes quartic = step * sum(dense_weights, count);
    return {{start, step * rates[0], cubic + quartic - lead, -cubic - 2.0 * quartic, quartic}};
  }
  void accept(const Mask& which) {
    start = select(which, trial, start);
    rates[0] = select(which, rates[count - 1], rates[0]);
  }
};

}  // namespace dptrain::simd

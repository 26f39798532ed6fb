#pragma once

// The batch engine's two ways through a duct. Each lane has its own step size and its own verdict.

#include "solver/flow/lanes/lanes.hpp"
#include "solver/flow/passage.hpp"

namespace dptrain::simd {

/// How each lane left a duct.
struct Crossing {
  Lanes drop;    ///< Over this duct.
  Lanes margin;  ///< 1 − M² at the end.
  Mask choked;
  Mask unsure;  ///< Too close to choking for this accuracy.
};

// An error in position becomes one in pressure that grows as 1/(1 − M²).
inline constexpr double least_margin = 0.08;
// The closed form has no such error of its own.
inline constexpr double least_exact_margin = 0.02;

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
  std::array<Lanes, count> rates{};

  [[nodiscard]] Lanes sum(const Weights& weights, std::size_t terms) const {
    Lanes total = weights[0] * rates[0];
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

/// Finds the end of the duct, or the sonic point, inside each lane's last step.
inline Crossing located(const Quartic& position, const Quartic& drop, const Lanes& step,
                        const Mask& live) {
  const Mask turns = live & !(position.slope(1.0) > 0.0);
  Lanes top = 1.0;
  if (any(turns)) {
    top = position.slope(0.0) / (position.slope(0.0) - position.slope(1.0));
    for (int i = 0; i < 4; ++i) top = between(top - position.slope(top) / position.bend(top), 0, 1);
    top = select(turns, top, 1.0);
  }
  const Lanes reach = position.at(top);
  const Mask arrives = live & !(reach < 1.0);
  Lanes t = at_most((1.0 - position.c[0]) / position.c[1], top);
  Mask moving = arrives;
  for (int i = 0; i < 12 && any(moving); ++i) {
    const Lanes change = (position.at(t) - 1.0) / position.slope(t);
    t = select(moving, at_most(t - change, top), t);
    moving = moving & (abs(change) > 1e-8);
  }
  t = select(arrives, t, top);
  const Lanes margin = position.slope(t) / step;
  const Mask choked = turns & (reach < 1 - 1e-5);
  return {drop.at(t), margin, choked, moving | (live & !choked & !(margin > least_margin))};
}

/// The measure of progress along a duct. In a narrowing cone both acceleration and friction take
/// pressure nearly in proportion to the change of D⁻⁴, so that measure needs far fewer steps.
struct Progress {
  bool by_bore = false;
  Lanes growth = 0.0;  ///< Of D⁻⁴ over the duct, less 1.
  Lanes reach = 0.0;   ///< The inlet's diameter over its change.

  explicit Progress(const Shape<Lanes>& shape) {
    const Lanes change = shape.change * (1 / shape.duct.inlet_diameter);
    by_bore = !shape.duct.has_core() && !any((change > -1e-3) | (change < -0.6));
    if (!by_bore) return;
    growth = 1.0 / square(square(1.0 + change)) - 1.0;
    reach = 1.0 / change;
  }
};

// The balances with everything inlined, which keeps the lanes in registers and lets the compiler
// drop the derivatives that go unused.

[[gnu::noinline, gnu::flatten]] inline Slopes<Lanes> slopes_at(const Passage<Lanes>& passage,
                                                               const Shape<Lanes>& shape,
                                                               const Progress& progress,
                                                               Lanes position,
                                                               const Lanes& pressure) {
  Lanes stretch = 1.0;
  if (progress.by_bore) {
    const Lanes fourth = 1.0 / at_least(1.0 + progress.growth * position, 0.1);
    const Lanes bore = sqrt(sqrt(fourth));
    position = (bore - 1.0) * progress.reach;
    stretch = -0.25 * progress.growth * progress.reach * bore * fourth;
  }
  Slopes<Lanes> slopes = passage.slopes(shape, position, pressure, passage.stream().temperature);
  slopes.drop = slopes.drop * stretch;
  return slopes;
}

[[gnu::noinline, gnu::flatten]] inline Dual<Lanes> volume_at(const Passage<Lanes>& passage,
                                                             const Lanes& pressure,
                                                             const Lanes& diameter) {
  return passage.volume_by_pressure(pressure, passage.stream().temperature, diameter);
}

/// Integrates in τ with error control.
[[gnu::noinline, gnu::flatten]] inline Crossing integrate(const Passage<Lanes>& passage,
                                                          const Shape<Lanes>& shape,
                                                          const Station<Lanes>& from,
                                                          const Mask& live) {
  constexpr double tolerance = 1e-8;
  constexpr int most_steps = 150;
  const Lanes pressure = passage.pressure(from);
  const Lanes room = pressure - passage.stream().lowest_pressure;
  const Progress progress(shape);
  Stages position;
  Stages drop;
  const auto evaluate = [&](std::size_t stage) {
    const Slopes<Lanes> slopes =
        slopes_at(passage, shape, progress, position.trial, pressure - drop.trial);
    position.rates[stage] = slopes.position;
    drop.rates[stage] = slopes.drop;
  };
  evaluate(0);
  const Mask sonic_inlet = live & !(position.rates[0] > 0.0);
  const Lanes taper = 2.0 * abs(shape.diameter(Lanes(1.0)) / from.diameter - 1.0);
  const Lanes drop_scale = abs(drop.rates[0]) + tiny;

  Lanes step = 0.2 / ((progress.by_bore ? 0.7 : 1.8) * taper + 1.5 * drop_scale / pressure);
  Mask active = live & !sonic_inlet;
  Quartic last_position{};
  Quartic last_drop{};
  for (int i = 0; i < most_steps && any(active); ++i) {
    // Aim just past the end, allowing for the way that 1 − M² shrinks on the way there.
    const Lanes margin = position.rates[0];
    const Lanes to_end = (1.0 - position.start) / margin;
    const Lanes narrowing =
        progress.by_bore ? 0.6 * progress.growth / (1.0 + progress.growth * position.start) : taper;
    const Lanes slowing = abs(1.0 - margin) / margin * to_end *
                          (narrowing + 1.5 * abs(drop.rates[0]) / (pressure - drop.start));
    const Lanes last_step = to_end * (1.001 + at_most(slowing, 1.0));
    step = select(active & (last_step < 1.1 * step), last_step, step);
    for (std::size_t stage = 1; stage < Stages::count; ++stage) {
      position.prepare(stage, step);
      drop.prepare(stage, step);
      evaluate(stage);
    }
    const Lanes error =
        (drop.error(step) / at_least(abs(drop.trial), drop_scale) +
         position.error(step) / at_least(at_most(margin, position.rates.back()), least_margin)) *
        (1 / tolerance);
    const Mask accepted = active & (error < 1.0);
    const Mask ended =
        accepted & !((position.trial < 1.0) & (position.rates.back() > 0.0) & (drop.trial < room));
    if (any(ended)) {
      last_position.take(ended, position.curve(step));
      last_drop.take(ended, drop.curve(step));
      active = active & !ended;
    }
    position.accept(accepted & active);
    drop.accept(accepted & active);
    const Lanes growth = select(error < 1e3, at_most(0.85 * power(error + 1e-9, -0.2), 4.0), 0.2);
    step = select(active, step * growth, step);
  }
  Crossing crossing = located(last_position, last_drop, step, live & !sonic_inlet & !active);
  crossing.choked = crossing.choked | sonic_inlet;
  crossing.unsure = crossing.unsure | active;
  return crossing;
}

/// A loss-free contraction needs no marching when the momentum volume v depends on pressure alone:
/// (G v)²/2 + ∫ v dp is the same at both ends. Without slip this is Davis and Wang's Eq. 5.
///
/// Newton's method comes down from the inlet pressure. It meets M = 1 first only if there is no
/// root. The integral grows step by step, by a rule that is exact to rounding for each step's size.
inline Crossing contract(const Passage<Lanes>& passage, const Station<Lanes>& from,
                         const Lanes& diameter, const Mask& live) {
  constexpr std::array<double, 5> nodes{0.04691007703066800, 0.23076534494715845, 0.5,
                                        0.76923465505284155, 0.95308992296933200};
  constexpr std::array<double, 5> weights{0.11846344252809454, 0.23931433524968324,
                                          0.28444444444444444, 0.23931433524968324,
                                          0.11846344252809454};
  const Lanes inlet_pressure = passage.pressure(from);
  const Lanes room = inlet_pressure - passage.stream().lowest_pressure;
  const Lanes flux_squared = square(passage.mass_flux(diameter));
  Dual<Lanes> volume = volume_at(passage, inlet_pressure, diameter);
  Lanes budget = 0.5 * square(passage.mass_flux(from.diameter) * volume.value);
  Lanes drop = 0.0;
  Lanes margin = 1.0 + flux_squared * volume.slope;
  Mask active = live & (margin > 0.0);
  for (int i = 0; i < 60 && any(active); ++i) {
    const Lanes pressure = inlet_pressure - drop;
    const Lanes newton =
        (0.5 * flux_squared * square(volume.value) - budget) / (volume.value * margin);
    const Lanes step = select(active, at_most(newton, 0.25 * pressure), 0.0);
    drop = drop + step;
    active = active & (abs(step) > 1e-6 * margin * abs(drop)) & (drop < room);
    if (!any(active)) break;
    const Dual<Lanes> next = volume_at(passage, pressure - step, diameter);
    Lanes mean =
        0.5 * (volume.value + next.value) + step * (next.slope - volume.slope) * (1.0 / 12);
    const Mask long_step = abs(step) > 3e-3 * pressure;
    if (any(long_step)) {
      Lanes gauss = 0.0;
      for (std::size_t k = 0; k < nodes.size(); ++k)
        gauss = gauss + weights[k] * passage.momentum_volume(pressure - nodes[k] * step,
                                                             from.temperature, diameter);
      mean = select(long_step, gauss, mean);
    }
    budget = budget + mean * step;
    volume = next;
    margin = select(active, 1.0 + flux_squared * volume.slope, margin);
    active = active & (margin > 0.0);
  }
  const Mask choked = live & !(margin > 0.0);
  return {drop, margin, choked, active | (live & !choked & !(margin > least_exact_margin))};
}

}  // namespace dptrain::simd

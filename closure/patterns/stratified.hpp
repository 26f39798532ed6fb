#pragma once  // Released: add to it, but remove and reshape nothing.

// Taitel and Dukler's two-fluid balance for a liquid layer under a gas layer in a round pipe.

#include "base/root_search.hpp"
#include "closure/friction/wall.hpp"

namespace dptrain {

/// The two layers when the liquid wets the wall up to `angle` on each side of the bottom.
template <class T>
struct Layers {
  T level;  ///< Depth of the liquid over the diameter.
  T holdup;
  T void_fraction;
  T interface_width;  ///< Over the diameter.
  T liquid_velocity;
  T gas_velocity;
  T friction;   ///< Wall force on both layers, as a pressure gradient.
  T imbalance;  ///< The gradient that the gas needs less the one that the liquid needs.
  T push;       ///< The terms of the imbalance that thin the liquid,
  T hold;       ///< and those that deepen it.

  [[gnu::noinline, gnu::flatten]] Layers(const Mixture<T>& m, const T& angle,
                                         double interfacial_ratio)
      : level(square(sin(0.5 * angle))), interface_width(sin(angle)) {
    const T double_sine = 2.0 * interface_width * (1.0 - 2.0 * level);
    holdup = segment_share(2.0 * angle, double_sine);
    void_fraction = segment_share(2.0 * (pi - angle), -double_sine);
    liquid_velocity = m.superficial_liquid_velocity() / holdup;
    gas_velocity = m.superficial_gas_velocity() / void_fraction;
    const T liquid_diameter = pi * holdup * m.diameter / angle;
    const T gas_diameter = pi * void_fraction * m.diameter / (pi - angle + interface_width);
    const T liquid_shear = wall_resistance(m, m.liquid_density * liquid_velocity,
                                           T(m.liquid_viscosity), liquid_diameter) *
                           liquid_velocity / 8.0;
    const T gas_resistance =
        wall_resistance(m, m.gas_density * gas_velocity, m.gas_viscosity, gas_diameter) / 8.0;
    const T per_area = (4 / pi) / m.diameter;
    const T on_liquid = liquid_shear * angle * per_area;
    const T on_gas = gas_resistance * gas_velocity * (pi - angle) * per_area;
    const T between_them =
        interfacial_ratio * gas_resistance * gas_velocity * interface_width * per_area;
    friction = on_liquid + on_gas;
    const T head = m.buoyant_density() * (gravity * m.sine);
    push = (on_gas + between_them) / void_fraction + between_them / holdup - at_most(head, 0.0);
    hold = on_liquid / holdup + at_least(head, 0.0);
    imbalance = push - hold;
  }

 private:
  /// The share of a circle behind a chord that spans the angle `t`, whose sine is given.
  static T segment_share(const T& t, const T& sine) {
    const T series =
        t * t * t * (1.0 / 6) * (1.0 - t * t * (1.0 / 20) * (1.0 - t * t * (1.0 / 42)));
    return select(t < 0.03, series, t - sine) * (0.5 / pi);
  }
};

/// The least wetted half-angle of either layer.
inline constexpr double thinnest_layer = 1e-7;

/// The thinnest layer that balances, as its wetted half-angle. Upward flow can have three.
///
/// Towards each end the ratio of `push` to `hold` goes as a power of the thinner layer's angle. So
/// its logarithm is nearly a straight line in the log-odds of angle/π, and that is searched.
template <class T>
[[gnu::noinline]] T thinnest_balance(const Mixture<T>& m, double interfacial_ratio) {
  constexpr int upward_steps = 32;
  constexpr double usual_power = 7;
  constexpr double resolution = 1e-11;
  const auto angle_at = [](const T& odds) { return pi / (1.0 + exp(-odds)); };
  const auto excess = [&](const T& odds) {
    const Layers<T> layers(m, angle_at(odds), interfacial_ratio);
    return log(layers.push / layers.hold);
  };
  const double widest = log(pi / thinnest_layer - 1);
  T low = -widest;
  T high = widest;
  MaskOf<T> scanning = m.sine > 0.0;
  for (int step = 1; step < upward_steps && any(scanning); ++step) {
    const double odds = log(step / static_cast<double>(upward_steps - step));
    const MaskOf<T> is_past = excess(odds) > 0.0;
    low = select(scanning && !is_past, odds, low);
    high = select(scanning && is_past, odds, high);
    scanning = scanning && !is_past;
  }
  return angle_at(rising_root(
      RootSearch<T>(low, high, 0.5 * (low + high), usual_power), excess,
      [](const T& /*odds*/) { return T(resolution); }, true));
}

inline double balanced_angle(const Mixture<double>& m, double interfacial_ratio) {
  return thinnest_balance(m, interfacial_ratio);
}

/// The layers at that angle. Its derivative comes from differentiating the balance at its root.
template <class T>
[[gnu::noinline]] Layers<T> balanced_layers(const Mixture<T>& m, double interfacial_ratio) {
  const Plain<T> angle = thinnest_balance(without_slopes<Plain<T>>(m), interfacial_ratio);
  if constexpr (std::same_as<T, Plain<T>>) {
    return {m, angle, interfacial_ratio};
  } else {
    const Plain<T> slope =
        -Layers<T>(m, T(angle), interfacial_ratio).imbalance.slope /
        Layers<T>(without_slopes<T>(m), variable(angle), interfacial_ratio).imbalance.slope;
    const MaskOf<T> is_free = angle > 2 * thinnest_layer && angle < pi - 2 * thinnest_layer;
    return {m, T(angle, select(is_free, slope, 0.0)), interfacial_ratio};
  }
}

// For a mixture given as a list of values, whose type a template cannot deduce.
inline Layers<double> balanced_layers(const Mixture<double>& m, double interfacial_ratio) {
  return balanced_layers<double>(m, interfacial_ratio);
}

/// The gas velocity over the one at which waves grow to bridge the pipe: stratified below 1.
template <class T>
T wave_growth(const Mixture<T>& m, const Layers<T>& layers) {
  const T depth = (pi / 4) * layers.void_fraction * m.diameter / layers.interface_width;
  const T restoring =
      m.buoyant_density() * (gravity * at_least(m.cosine(), tiny)) * depth / m.gas_density;
  return layers.gas_velocity / (at_least(1.0 - layers.level, tiny) * sqrt(restoring));
}

/// True only if the balanced layers have a `wave_growth` above `growth`. It takes a third of the
/// time of balancing them, and may be false though they have. Only the `wanted` lanes are tested.
template <class T>
[[gnu::noinline]] MaskOf<T> waves_surely_grow(const Mixture<T>& m, double interfacial_ratio,
                                              double growth, const MaskOf<T>& wanted) {
  // Waves grow faster on a deeper layer, so any layer thinner than the balanced one gives a bound.
  // Upward flow can have several balanced ones.
  constexpr int most_halvings = 4;
  MaskOf<T> open = wanted && !(m.sine > 0.0);
  MaskOf<T> is_sure = false;
  T angle = 0.5 * pi;
  double move = 0.5 * pi;
  for (int halving = 0; halving < most_halvings && any(open); ++halving) {
    const Layers<T> layers(m, angle, interfacial_ratio);
    const MaskOf<T> is_thinner = layers.imbalance < 0.0;
    const MaskOf<T> grows = wave_growth(m, layers) > growth;
    is_sure = is_sure || (open && is_thinner && grows);
    open = open && !(is_thinner && grows) && (is_thinner || grows);
    move *= 0.5;
    angle = angle + select(is_thinner, T(move), T(-move));
  }
  return is_sure;
}

}  // namespace dptrain

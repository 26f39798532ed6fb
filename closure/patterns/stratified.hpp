#pragma once

// Taitel and Dukler's two-fluid balance for a liquid layer under a gas layer in a round pipe.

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

  Layers(const Mixture<T>& m, const T& angle, double interfacial_ratio)
      : level(square(sin(0.5 * angle))),
        holdup(segment_share(angle)),
        void_fraction(segment_share(pi - angle)),
        interface_width(sin(angle)),
        liquid_velocity(m.superficial_liquid_velocity() / holdup),
        gas_velocity(m.superficial_gas_velocity() / void_fraction) {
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
    imbalance = (on_gas + between_them) / void_fraction - (on_liquid - between_them) / holdup -
                m.buoyant_density() * (gravity * m.sine);
  }

 private:
  static T segment_share(const T& angle) {
    const T t = 2.0 * angle;
    const T series = t * t * t / 6.0 * (1.0 - t * t / 20.0 * (1.0 - t * t / 42.0));
    return select(t < 0.03, series, t - sin(t)) / (2 * pi);
  }
};

/// The thinnest layer that balances, as its wetted half-angle. Upward flow can have three.
double balanced_angle(const Mixture<double>& m, double interfacial_ratio);

inline Layers<double> balanced_layers(const Mixture<double>& m, double interfacial_ratio) {
  return {m, balanced_angle(m, interfacial_ratio), interfacial_ratio};
}

/// The same with derivatives, which come from differentiating the balance at its root.
Layers<Dual<double>> balanced_layers(const Mixture<Dual<double>>& m, double interfacial_ratio);

/// The gas velocity over the one at which waves grow to bridge the pipe: stratified below 1.
template <class T>
T wave_growth(const Mixture<T>& m, const Layers<T>& layers) {
  const T depth = (pi / 4) * layers.void_fraction * m.diameter / layers.interface_width;
  const T restoring =
      m.buoyant_density() * (gravity * at_least(m.cosine(), tiny)) * depth / m.gas_density;
  return layers.gas_velocity / (at_least(1.0 - layers.level, tiny) * sqrt(restoring));
}

/// True only if the balanced layers have a `wave_growth` above `growth`. It takes a tenth of the
/// time of balancing them, and may be false though they have.
bool waves_surely_grow(const Mixture<double>& m, double interfacial_ratio, double growth);

}  // namespace dptrain

#pragma once  // Released: add to it, but remove and reshape nothing.

#include "solver/case/rig.hpp"

namespace dptrain {

/// The share of the inlet pressure that counts as nothing.
inline constexpr double vacuum = 1e-8;

/// What enters the train, and the properties that are held at their inlet values along it.
template <class T>
struct Stream {
  T mass_flow;
  T quality;
  T pressure;
  T temperature;
  T gas_constant;
  T gas_density;
  T gas_viscosity;
  T liquid_density;
  T liquid_viscosity;
  T surface_tension;
  T heat_capacity;    ///< Of the liquid.
  T lowest_pressure;  ///< The vapour pressure, or next to nothing.
  Release<T> release = {};

  /// Whether the liquid is past its boiling point before it has met any element.
  [[nodiscard]] MaskOf<T> is_superheated() const { return !(lowest_pressure < pressure); }
  /// Whether it has gas, or may come to.
  [[nodiscard]] MaskOf<T> is_gassy() const { return quality > 0.0 || MaskOf<T>(release.is_on()); }
};

/// A cross-section of the flow. The pressure is held as its drop from the train's inlet, so that
/// small differentials keep their digits.
template <class T>
struct Station {
  T drop;
  T temperature;
  T diameter;    ///< Of a circle with the open area.
  T slip = 0.0;  ///< Where it develops. 0 leaves it to the element's closure.
};

/// Turns stated conditions into a stream. It remembers the fluids' properties at the last pressure
/// and temperature, which a map or a table repeats.
class Inlet {
 public:
  explicit Inlet(const Rig& rig) : rig_(&rig) {}

  /// `boundary` has the inlet pressure and two independent values of the flow. Throws an
  /// `InputError` if they contradict each other.
  Stream<double> stream(const Boundary& boundary);

  /// The fluids at rest at this pressure and temperature.
  const Stream<double>& fluids(double pressure, double temperature);

 private:
  const Rig* rig_;
  Stream<double> fluids_{};
};

/// The flow at the inlet, in each of the ways that a case can state it.
Boundary conditions_of(const Rig& rig, const Stream<double>& stream);

/// What a kilogram of the liquid at an inlet comes to at standard conditions.
struct TankYield {
  double oil_volume = not_a_number;  ///< In the stock tank. NaN if the liquid is no oil.
  double gas = not_a_number;         ///< The mass. NaN if it is no oil either, and holds none.
};

TankYield tank_yield(const Rig& rig, const Stream<double>& stream);

/// Of the gas, as an ideal one at 15 °C and 1 atm.
double standard_density(const Stream<double>& stream);

}  // namespace dptrain

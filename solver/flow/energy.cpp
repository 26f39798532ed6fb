#include "solver/flow/energy.hpp"

#include "base/roots.hpp"

namespace dptrain {
namespace {

using D = Dual<double>;

struct Budget {
  Mixture<D> mixture;
  D slip;
  D volume;    // momentum specific volume
  D enthalpy;  // static
  D total;

  Budget(const Passage<double>& passage, const Mixture<D>& m, const D& static_enthalpy)
      : mixture(m),
        slip(passage.slip(m)),
        volume(m.momentum_volume(slip)),
        enthalpy(static_enthalpy),
        total(enthalpy +
              0.5 * square(m.liquid_velocity(slip)) * blend(m.quality, 1.0, square(slip))) {}
};

/// For an adiabatic element.
Budget budget(const Passage<double>& passage, const D& pressure, const D& temperature,
              double diameter) {
  const Stream<double>& s = passage.stream();
  const Gas& gas = passage.gas();
  const D p = passage.defined(pressure);
  const auto [density, departure] =
      Isotherm<D>(gas, s.gas_constant, temperature).density_and_departure(p);
  const D warming = temperature - s.temperature;
  const D gas_enthalpy = gas.heat_capacity(s.gas_constant) * warming + departure;
  const D liquid_enthalpy = s.heat_capacity * warming + (pressure - s.pressure) / s.liquid_density;
  return {passage, passage.mixture_with(density, p, temperature, diameter),
          blend(s.quality, liquid_enthalpy, gas_enthalpy)};
}

/// The derivatives that the two balances need at one station.
struct Partials {
  Budget by_pressure;
  Budget by_temperature;

  Partials(const Passage<double>& passage, const Station<double>& at)
      : by_pressure(budget(passage, variable(passage.pressure(at)), at.temperature, at.diameter)),
        by_temperature(
            budget(passage, passage.pressure(at), variable(at.temperature), at.diameter)) {}

  /// dT/dp at constant total enthalpy and area.
  [[nodiscard]] double cooling() const {
    return -by_pressure.total.slope / by_temperature.total.slope;
  }
  [[nodiscard]] D volume() const {
    return {by_pressure.volume.value,
            by_pressure.volume.slope + by_temperature.volume.slope * cooling()};
  }
  /// Turns 1 + G² dv/dp into 1 − M², with M on the speed of sound.
  [[nodiscard]] double mach_scale() const {
    return by_temperature.total.slope / by_temperature.enthalpy.slope;
  }
};

D volume_along_flow(const Passage<double>& passage, const Station<double>& at) {
  if (passage.adiabatic()) return Partials(passage, at).volume();
  return passage.volume_by_pressure(passage.pressure(at), at.temperature, at.diameter);
}

}  // namespace

double total_enthalpy(const Passage<double>& passage, const Station<double>& at) {
  return passage.adiabatic()
             ? budget(passage, passage.pressure(at), at.temperature, at.diameter).total.value
             : 0;
}

void settle(const Passage<double>& passage, double enthalpy, Station<double>& at) {
  for (int i = 0; passage.adiabatic() && i < 60; ++i) {
    const D total =
        budget(passage, passage.pressure(at), variable(at.temperature), at.diameter).total;
    const double step = (total.value - enthalpy) / total.slope;
    at.temperature = std::max(at.temperature - step, 0.5 * at.temperature);
    if (abs(step) < 1e-9 * at.temperature) return;
  }
}

Slopes<double> thermal_slopes(const Passage<double>& passage, const Shape<double>& shape,
                              double position, const Station<double>& at) {
  if (!passage.adiabatic())
    return passage.slopes(shape, position, passage.pressure(at), at.temperature);
  const D diameter = shape.diameter(variable(position));
  const Partials partials(passage, {at.drop, at.temperature, diameter.value});
  const Mixture<double> m = without_slopes<double>(partials.by_pressure.mixture);
  const Budget by_position(
      passage, passage.mixture_with(D(m.gas_density), D(m.pressure), D(at.temperature), diameter),
      0.0);
  const double lift = gravity * passage.element().sine * shape.duct.length;
  const double warming = -(by_position.total.slope + lift) / partials.by_temperature.total.slope;
  const double swelling =
      by_position.volume.slope + partials.by_temperature.volume.slope * warming -
      2 * shape.duct.efficiency * by_position.volume.value * diameter.slope / diameter.value;
  const double flux_squared = square(m.mass_flux);
  const double advance = partials.mach_scale() * (1 + flux_squared * partials.volume().slope);
  const double drop = partials.mach_scale() * (passage.drag(shape.duct, m, by_position.slip.value) +
                                               flux_squared * swelling);
  return {advance, drop, warming * advance - partials.cooling() * drop};
}

double subsonic_margin(const Passage<double>& passage, const Station<double>& at) {
  const double flux_squared = square(passage.mass_flux(at.diameter));
  if (!passage.adiabatic()) return 1 + flux_squared * volume_along_flow(passage, at).slope;
  const Partials partials(passage, at);
  return (1 + flux_squared * partials.volume().slope) * partials.mach_scale();
}

double isentropic_warming(const Passage<double>& passage, const Station<double>& at) {
  if (!passage.adiabatic()) return 0;
  const Partials partials(passage, at);
  return (partials.by_pressure.mixture.homogeneous_volume().value -
          partials.by_pressure.enthalpy.slope) /
         partials.by_temperature.enthalpy.slope;
}

Station<double> enlarged(const Passage<double>& passage, const Station<double>& from,
                         double diameter) {
  return enlarged(passage, from, diameter, 0);
}

Station<double> enlarged(const Passage<double>& passage, const Station<double>& from,
                         double diameter, double suction) {
  const double enthalpy = total_enthalpy(passage, from);
  const double flux = passage.mass_flux(diameter);
  const double push =
      passage.mass_flux(from.diameter) * flux *
          passage.momentum_volume(passage.pressure(from), from.temperature, from.diameter) +
      suction * square(from.diameter / diameter);
  Station<double> to{from.drop, from.temperature, diameter};
  const auto move = [&](double rise) {
    to.drop = from.drop + suction - rise;
    settle(passage, enthalpy, to);
  };
  move(enlargement_rise(push, flux, [&](double rise) {
    move(rise);
    return volume_along_flow(passage, to);
  }));
  return to;
}

void move_to_margin(const Passage<double>& passage, double margin, Station<double>& at) {
  const Station<double> start = at;
  const double enthalpy = total_enthalpy(passage, start);
  const auto excess = [&](double pressure) {
    at.drop = passage.stream().pressure - pressure;
    settle(passage, enthalpy, at);
    return subsonic_margin(passage, at) - margin;
  };
  const Interval near{0.7 * passage.pressure(start), 1.3 * passage.pressure(start)};
  if (excess(near.low) < 0 && excess(near.high) > 0) {
    excess(bracketed_root(excess, near));
  } else {
    at = start;
  }
}

}  // namespace dptrain

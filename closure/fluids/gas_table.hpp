#pragma once  // Released: add to it, but remove and reshape nothing.

#include <optional>

#include "base/interpolation.hpp"

namespace dptrain {

/// A gas from a table. Each surface is over the temperature, and then the pressure.
struct GasTable {
  double molar_mass;
  double heat_capacity_ratio;  ///< Of the ideal gas.
  Interval temperatures;
  Interval pressures;
  Surface compressibility;
  /// The specific enthalpy, less that of an ideal gas with that ratio, from any zero.
  Surface departure;
  std::optional<Surface> viscosity = {};
  std::optional<Curve> ln_dew_pressure = {};  ///< By the temperature, up to the critical one.
};

}  // namespace dptrain

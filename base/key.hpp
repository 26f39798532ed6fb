#pragma once  // Released: add to it, but remove and reshape nothing.

// Descriptions of the numbers a user can set. The case reader, the schema, the parameter names and
// the reference pages all come from tables of these.

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "base/number.hpp"

namespace dptrain {

enum class Dimension : std::uint8_t {
  none,
  length,
  area,
  angle,
  time,
  velocity,
  pressure,
  pressure_difference,
  pressure_gradient,
  temperature,
  temperature_difference,
  mass_flow,
  mass_flux,
  volume_flow,
  standard_volume_flow,
  density,
  viscosity,
  surface_tension,
  heat_capacity,
  molar_mass,
  flow_coefficient,
  mass,
  volume,
  standard_volume,
  specific_energy,
};

/// The dimension of a difference between two values, which takes no gauge or Celsius offset.
constexpr Dimension difference_of(Dimension dimension) {
  if (dimension == Dimension::pressure) return Dimension::pressure_difference;
  return dimension == Dimension::temperature ? Dimension::temperature_difference : dimension;
}

/// The symbol of the unit that values of this dimension are held in; "1" for a pure number.
std::string_view base_unit(Dimension dimension);

struct Interval {
  double low = -infinity;
  double high = infinity;
  [[nodiscard]] constexpr bool contains(double x) const { return x >= low && x <= high; }
  [[nodiscard]] constexpr double width() const { return high - low; }
};

// The outer limits keep every product of inputs within the range of a double.
inline constexpr Interval unbounded{-1e15, 1e15};
inline constexpr Interval positive{1e-15, 1e15};
inline constexpr Interval non_negative{0, 1e15};
inline constexpr Interval fraction{0, 1};

inline constexpr double required = -infinity;     ///< As a fallback: the user must give the value.
inline constexpr double optional = not_a_number;  ///< As a fallback: the value may be absent.

struct Key {
  std::string_view name;
  double fallback = optional;
  std::string_view help = {};
  Dimension dimension = Dimension::none;
  Interval allowed = unbounded;
  Interval usual = {};  ///< A bare number outside this is taken for a slip of the unit.

  /// What is wrong with `value`, or nothing.
  [[nodiscard]] std::string objection(double value) const;
};

using Keys = std::vector<Key>;
using Values = std::map<std::string, double, std::less<>>;

/// The named value, or `fallback` if it is absent.
double value_or(const Values& values, std::string_view name, double fallback = not_a_number);

}  // namespace dptrain

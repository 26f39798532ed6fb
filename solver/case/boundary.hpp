#pragma once  // Released: add to it, but remove and reshape nothing.

#include <array>
#include <span>

#include "base/key.hpp"

namespace dptrain {

/// The conditions at the ends of a train that a case may state, in the order of `condition_keys()`.
enum class Condition : std::uint8_t {
  pressure,
  temperature,
  mass_flow,
  gas_mass_flow,
  gas_standard_volume_flow,
  liquid_mass_flow,
  liquid_volume_flow,
  gas_fraction,
  void_fraction,
  quality,
  lockhart_martinelli,
  outlet_pressure,
};

constexpr bool is_rate(Condition c) {
  return c >= Condition::mass_flow && c <= Condition::liquid_volume_flow;
}
constexpr bool is_composition(Condition c) {
  return c >= Condition::gas_fraction && c <= Condition::lockhart_martinelli;
}

/// The keys of the inlet; the outlet has the first one only.
const Keys& condition_keys();
/// The outlet's pressure has the key of the inlet's.
const Key& key_of(Condition condition);

/// Standard volumes are amounts of ideal gas at this temperature and one atmosphere.
inline constexpr double standard_temperature = zero_celsius + 15;

/// The stated conditions; one that is not stated is NaN.
class Boundary {
 public:
  Boundary() { values_.fill(not_a_number); }

  double& operator[](Condition c) { return values_[static_cast<std::size_t>(c)]; }
  double operator[](Condition c) const { return values_[static_cast<std::size_t>(c)]; }
  [[nodiscard]] bool has(Condition c) const { return !std::isnan((*this)[c]); }
  [[nodiscard]] bool has_both_pressures() const {
    return has(Condition::pressure) && has(Condition::outlet_pressure);
  }

  /// The inlet's pressure if that is stated, and otherwise the outlet's.
  [[nodiscard]] double stated_pressure() const {
    return (*this)[has(Condition::pressure) ? Condition::pressure : Condition::outlet_pressure];
  }

  /// The stated rates and compositions.
  [[nodiscard]] std::vector<Condition> flow_conditions() const;

  /// Drops whichever stated conditions these take the place of: a rate replaces a rate, and a
  /// composition a composition. Those of `coming` that were absent become 0.
  void make_room_for(std::span<const Condition> coming);

  /// Throws an `InputError` unless the stated conditions fix exactly one flow.
  void check() const;

 private:
  std::array<double, 12> values_{};
};

/// The mass flow that two stated pressures fix: the whole, or that of the phase that is not stated.
Condition solved_flow(const Boundary& boundary);
/// The condition's key, with spaces.
std::string words_for(Condition condition);

}  // namespace dptrain

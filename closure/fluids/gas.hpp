#pragma once  // Released: add to it, but remove and reshape nothing.

// The gas: p = ρ Z R T/M, with Z fixed, from Peng and Robinson's cubic equation of state, or from a
// table.

#include <memory>
#include <utility>

#include "closure/fluids/gas_table.hpp"
#include "closure/model.hpp"

namespace dptrain {

/// What the cubic equation needs to know about a substance.
struct CriticalPoint {
  double temperature = 0;
  double pressure = 0;
  double acentric_factor = 0;
  double volume_shift = 0;  ///< Péneloux's correction, as a share of the covolume.
};

/// How steeply the root of the cubic's attraction falls with that of the temperature.
inline double cubic_kappa(double acentric_factor) {
  return 0.37464 + acentric_factor * (1.54226 - 0.26992 * acentric_factor);
}

struct Gas {
  double molar_mass = not_a_number;  ///< Absent if `inlet_density` is to fix it.
  double inlet_density = not_a_number;
  double heat_capacity_ratio = 1.4;
  double compressibility = 1;  ///< Used unless `cubic`.
  bool cubic = false;
  CriticalPoint critical;
  double viscosity = 0;   ///< At 20 °C and low pressure, if `sutherland` is set; else constant.
  double sutherland = 0;  ///< Sutherland's temperature, in K.
  bool ratio_is_stated = false;                ///< The case gives `heat_capacity_ratio`.
  std::shared_ptr<const GasTable> table = {};  ///< It gives the viscosity too, if that is 0.

  /// The specific gas constant R/M. The arguments are the inlet's.
  [[nodiscard]] double gas_constant(double pressure, double temperature) const;
  [[nodiscard]] double viscosity_at(double pressure, double temperature, double density) const;
  /// The same, for a gas that has no table.
  [[nodiscard]] double viscosity_at(double temperature, double density) const;
  /// Of the ideal gas, at constant pressure. `constant` is R/M.
  [[nodiscard]] double heat_capacity(double constant) const {
    return constant * (cubic ? 1 : compressibility) * heat_capacity_ratio /
           at_least(heat_capacity_ratio - 1, 1e-9);
  }
  /// An estimate, from the acentric factor; infinite above the critical temperature.
  [[nodiscard]] double saturation_pressure(double temperature) const;

  /// How the viscosity of the dilute gas scales from one temperature to another.
  template <class T>
  [[nodiscard]] T viscosity_ratio(const T& temperature, const Plain<T>& reference) const {
    if (sutherland == 0) return 1.0;
    const T ratio = temperature / reference;
    return ratio * sqrt(ratio) * (reference + sutherland) / (temperature + sutherland);
  }
};

/// The gas at one temperature, with everything that does not depend on pressure worked out.
template <class U>
class Isotherm {
 public:
  Isotherm() = default;
  Isotherm(const Gas& gas, const Plain<U>& gas_constant, const U& temperature)
      : cubic_(gas.cubic),
        table_(gas.table.get()),
        shift_(gas.critical.volume_shift),
        thermal_(gas_constant * temperature) {
    ideal_density_ = 1.0 / (thermal_ * (cubic_ ? 1 : gas.compressibility));
    if (!cubic_) return;
    const auto& [critical_temperature, critical_pressure, omega, shift] = gas.critical;
    const double kappa = cubic_kappa(omega);
    const U reduced = temperature / critical_temperature;
    const U root_alpha = 1.0 + kappa * (1.0 - sqrt(reduced));
    attraction_ = (0.45723553 / critical_pressure) * square(root_alpha / reduced);
    covolume_ = (0.07779607 / critical_pressure) / reduced;
    cooling_ = 1.0 + kappa * sqrt(reduced) / root_alpha;
  }

  template <class T>
  [[nodiscard]] T density(const T& pressure) const {
    if (table_ != nullptr) return pressure * ideal_density_ / tabulated_z(T(pressure));
    if (!cubic_) return pressure * ideal_density_;
    const T b = pressure * covolume_;
    return pressure * ideal_density_ / (root(pressure * attraction_, b) - shift_ * b);
  }

  /// Specific enthalpy less that of the ideal gas at this temperature.
  template <class T>
  [[nodiscard]] T enthalpy_departure(const T& pressure) const {
    return density_and_departure(pressure).second;
  }

  /// Both, from one root of the cubic.
  template <class T>
  [[nodiscard]] std::pair<T, T> density_and_departure(const T& pressure) const {
    if (table_ != nullptr)
      return {density(pressure), table_->departure(T(temperature()), T(pressure))};
    if (!cubic_) return {density(pressure), 0.0};
    constexpr double root2 = std::numbers::sqrt2;
    const T b = pressure * covolume_;
    const T z = root(pressure * attraction_, b);
    const T logarithm = log((z + (1 + root2) * b) / (z + (1 - root2) * b));
    return {pressure * ideal_density_ / (z - shift_ * b),
            thermal_ * (z - 1.0 - shift_ * b -
                        attraction_ * cooling_ / (2 * root2 * covolume_) * logarithm)};
  }

  /// κ = d ln p/d ln ρ at constant entropy. `ratio` is the ideal gas's ratio of heat capacities.
  [[nodiscard]] U isentropic_exponent(const U& pressure, double ratio) const {
    if (table_ != nullptr) return tabulated_exponent(pressure, ratio);
    if (!cubic_) return ratio;
    constexpr double root2 = std::numbers::sqrt2;
    const U a = pressure * attraction_;
    const U b = pressure * covolume_;
    const U z = root(a, b);
    const U quadratic = z * z + b * (2.0 * z - b);
    // −∂p/∂v and ∂p/∂T, scaled by p and T; and the heat capacity at constant volume, over R.
    const U stiffness = 1.0 / square(z - b) - 2.0 * a * (z + b) / square(quadratic);
    const U swelling = 1.0 / (z - b) + a * (cooling_ - 1.0) / quadratic;
    const U capacity = 1 / at_least(ratio - 1, 1e-9) +
                       attraction_ * cooling_ * (cooling_ - 1.0) / (4 * root2 * covolume_) *
                           log((z + (1 + root2) * b) / (z + (1 - root2) * b));
    return (z - shift_ * b) * (stiffness + square(swelling) / capacity);
  }

  /// The density, with the derivatives that a march needs.
  struct Response {
    U density;
    U by_pressure;           ///< ∂ ln ρ/∂p
    U by_temperature = 1.0;  ///< −∂ ln ρ/∂ ln T
    U extra_capacity =
        0.0;             ///< The heat capacity at constant pressure less the ideal gas's, over R.
    U throttling = 0.0;  ///< ρ ∂h/∂p
  };

  /// The last three are worked out only `with_heat`. This is several times quicker than automatic
  /// derivatives, given (Z − 1)/p at a state nearby, from which the cubic's root is sought.
  [[nodiscard]] Response response(const U& pressure, const U& nearby, bool with_heat) const {
    if constexpr (std::same_as<U, Plain<U>>) {
      if (table_ != nullptr) return tabulated_response(U(pressure));
    }
    if (!cubic_) return {density(pressure), 1.0 / pressure};
    constexpr double root2 = std::numbers::sqrt2;
    const U a = pressure * attraction_;
    const U b = pressure * covolume_;
    const U z = root_from<U>(1.0 + nearby * pressure + shift_ * b, a, b);
    const U quadratic = z * z + b * (2.0 * z - b);
    const U free = z - b;
    const U stiffness = square(quadratic) - 2.0 * a * (z + b) * square(free);
    const U inverse = 1.0 / (stiffness * (z - shift_ * b) * pressure);
    Response result{square(pressure) * ideal_density_ * stiffness * inverse,
                    square(free * quadratic) * inverse};
    if (!with_heat) return result;
    const U swelling = quadratic + a * (cooling_ - 1.0) * free;
    result.by_temperature = swelling * free * quadratic * pressure * inverse;
    result.throttling = 1.0 - result.by_temperature;
    result.extra_capacity = square(swelling) / stiffness - 1.0 +
                            attraction_ * cooling_ * (cooling_ - 1.0) / (4 * root2 * covolume_) *
                                log((z + (1 + root2) * b) / (z + (1 - root2) * b));
    return result;
  }

 private:
  [[nodiscard]] U temperature() const {
    return thermal_ * (table_->molar_mass / molar_gas_constant);
  }

  /// Far outside the table, where an integrator may try it, Z stays positive.
  template <class T>
  [[nodiscard]] T tabulated_z(const T& pressure) const {
    return at_least(table_->compressibility(T(temperature()), pressure), 0.05);
  }

  [[nodiscard, gnu::noinline]] Response tabulated_response(const U& pressure) const {
    const U t = temperature();
    const Sloped<U> z = table_->compressibility.at(t, pressure);
    const Sloped<U> departure = table_->departure.at(t, pressure);
    const U rho = density(pressure);
    return {rho, 1.0 / pressure - z.by_y / z.value, 1.0 + t * z.by_x / z.value,
            departure.by_x * t / thermal_, rho * departure.by_y};
  }

  [[nodiscard]] U tabulated_exponent(const U& pressure, double ratio) const {
    if constexpr (std::same_as<U, Plain<U>>) {
      const Response gas = tabulated_response(pressure);
      const U cooling = (1.0 - gas.throttling) /  // d ln T/dp
                        (gas.density * thermal_ * (ratio / (ratio - 1) + gas.extra_capacity));
      return 1.0 / (pressure * (gas.by_pressure - gas.by_temperature * cooling));
    } else {
      return not_a_number;  // a table has no second derivatives to give
    }
  }

  template <class T>
  static T newton_step(const Plain<T>& z, const T& a, const T& b) {
    const T quadratic = z * z + b * (2.0 * z - b);
    return ((z - 1.0 - b) * quadratic + a * (z - b)) /
           (quadratic + 2.0 * (z - 1.0 - b) * (z + b) + a);
  }

  /// Newton's method squares the error, so the last step leaves about 1e-12.
  template <class T>
  static T root_from(T z, const T& a, const T& b) {
    for (int i = 0; i < 60; ++i) {
      const T step = newton_step<T>(z, a, b);
      z = at_least(z - step, 1.01 * b);
      if (!any(abs(step) > 1e-6)) break;
    }
    return z;
  }

  /// The cubic's largest root, approached from above. One more step carries the derivative.
  template <class T>
  [[gnu::noinline, gnu::flatten]] static T root(const T& a, const T& b) {
    const auto z = root_from<Plain<T>>(1.0 + value_of(b), value_of(a), value_of(b));
    return z - newton_step(z, a, b);
  }

  bool cubic_ = false;
  const GasTable* table_ = nullptr;
  double shift_ = 0;
  U thermal_{};        // R T/M
  U ideal_density_{};  // per pascal
  U attraction_{};     // the cubic's A, per pascal
  U covolume_{};       // its B, per pascal
  U cooling_{};        // 1 − d ln a/d ln T
};

/// The κ of a correlation's expansibility: the case's own if it states one, and else the real
/// gas's. The papers reduced their tests with the ideal gas's, so that stands while the two are
/// close.
template <class T>
T correlation_exponent(const Gas& gas, const Isotherm<T>& isotherm, const T& pressure) {
  const double ideal = gas.heat_capacity_ratio;
  if (gas.ratio_is_stated) return ideal;
  const T real = isotherm.isentropic_exponent(pressure, ideal);
  return blend(smooth_step(abs(real / ideal - 1.0), 0.02, 0.04), ideal, real);
}

void describe_gases(std::vector<Model>& catalogue);
const Keys& gas_keys();

/// The named gas (or none, if `name` is empty) with these properties given or overridden.
Gas make_gas(std::string_view name, const Values& given);
Gas tabulated_gas(std::shared_ptr<const GasTable> table, const Values& given);

}  // namespace dptrain

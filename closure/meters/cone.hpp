#pragma once  // Released: add to it, but remove and reshape nothing.

// Over-readings of cone meters.

#include "closure/constants.hpp"
#include "closure/meters/wet_gas.hpp"

namespace dptrain::correlation {

struct HeBai {
  static constexpr bool includes_expansibility = true;
  static Model describe() {
    return {
        .name = "he_bai",
        .equation = "OR = k_gas (1 + X √R)/K, K = (a0 + a1 R − a2 Fr) X + k_gas",
        .source = "He and Bai, Eqs. 28 and 29",
        .inputs = {"gas_froude", "beta"},
        .constants = {{"a0_65", 4.1031},
                      {"a1_65", 0.01568},
                      {"a2_65", 0.1891},
                      {"k_gas_65", 0.8214},
                      {"a0_75", 3.9104},
                      {"a1_75", 0.01339},
                      {"a2_75", 0.05151},
                      {"k_gas_75", 0.7642}},
        .validity = {{"beta", {0.65, 0.75}},
                     {"lockhart_martinelli", {0.01, 0.32}},
                     {"gas_froude", {0.3, 2}},
                     {"density_ratio", {0.0024, 0.0061}}},
        .notes =
            "K gives the total mass flow and includes C ε, so k_gas replaces the element's C and "
            "ε. The constants are those of β = 0.65 and 0.75, interpolated between the two.",
        .misses_liquid = wet_gas_only,
        .meter = Meter::cone,
        // The rms of normal errors with their mean deviation of 2.2 %.
        .flow_error = 0.028};
  }
  /// The `i`th of a0, a1, a2 and k_gas, between its values for the two cones.
  static double constant(double beta, const Constants& constants, std::size_t i) {
    const double at_65 = constants[i];
    const double at_75 = constants[i + 4];
    return blend(between((beta - 0.65) / 0.1, 0, 1), at_65, at_75);
  }
  static std::array<double, 4> constants_at(double beta, const Constants& constants) {
    return {constant(beta, constants, 0), constant(beta, constants, 1),
            constant(beta, constants, 2), constant(beta, constants, 3)};
  }
  template <class T>
  static T discharge(const MeterFlow<T>& f, const Constants& constants) {
    const auto [a0, a1, a2, k_gas] = constants_at(f.beta, constants);
    return k_gas;
  }
  template <class T>
  static T over_reading(const MeterFlow<T>& f, const Constants& constants) {
    const auto [a0, a1, a2, k_gas] = constants_at(f.beta, constants);
    const T k = (a0 + a1 / f.density_ratio - a2 * f.gas_froude) * f.lockhart_martinelli() + k_gas;
    return k_gas / (f.gas_share() * k);
  }
};

inline std::vector<Validity> steven_cone_tests() {
  return {
      {"beta", {0.745, 0.755}}, {"lockhart_martinelli", {0, 0.3}}, {"pressure", {1.3e6, infinity}}};
}

struct StevenCone {
  static Model describe() {
    std::vector<Validity> validity = steven_cone_tests();
    validity.push_back({"gas_froude", {0, 5}});
    return {
        .name = "steven_cone",
        .equation =
            "OR = (1 + A X + B Fr)/(1 + C X + B Fr), A = a0 + a1 √R, and so for B and C; for "
            "1/R < 0.027, A = a_low, and so on",
        .source = "Steven, Kegel and Britton, in He and Bai, Eq. A1",
        .inputs = {"gas_froude"},
        .constants = {{"a0", -0.0013},
                      {"a1", 0.3997},
                      {"a_low", 2.431},
                      {"b0", 0.0420},
                      {"b1", -0.0317},
                      {"b_low", -0.151},
                      {"c0", -0.7157},
                      {"c1", 0.2819},
                      {"c_low", 1.0}},
        .validity = validity,
        .notes =
            "B is in both the numerator and the denominator. The two branches are blended between "
            "1/R "
            "= 0.0269 and 0.027. The limit on Fr is ours: B is negative, so at about that the fit "
            "passes the homogeneous over-reading, and from Fr = 6.6 it has a pole.",
        .misses_liquid = wet_gas_only,
        .meter = Meter::cone};
  }
  template <class T>
  static T over_reading(const MeterFlow<T>& f, const Constants& constants) {
    const auto [a0, a1, a_low, b0, b1, b_low, c0, c1, c_low] = leading<9>(constants);
    const T dense = smooth_step(f.density_ratio, 0.0269, 0.027);
    const T root = sqrt(f.liquid_to_gas_density());
    const T a = blend(dense, a_low, a0 + a1 * root);
    const T b = blend(dense, b_low, b0 + b1 * root);
    const T c = blend(dense, c_low, c0 + c1 * root);
    const T common = 1.0 + b * f.gas_froude;
    const T x = f.lockhart_martinelli();
    return (common + a * x) / (common + c * x);
  }
};

struct DeLeeuwCone {
  static Model describe() {
    return {.name = "de_leeuw_cone",
            .equation = "OR = √(1 + (Rⁿ + R⁻ⁿ) X + X²), n = max(n_low, (1 − a e^(−b Fr))/2)",
            .source = "Steven (2009), in He and Bai, Eq. A2",
            .inputs = {"gas_froude"},
            .constants = {{"n_low", 0.143}, {"a", 0.83}, {"b", 0.3}},
            .validity = steven_cone_tests(),
            .notes = "Taking the larger n closes a step of 0.0002 at Fr = 0.5.",
            .meter = Meter::cone};
  }
  template <class T>
  static T over_reading(const MeterFlow<T>& f, const Constants& constants) {
    const auto [n_low, a, b] = leading<3>(constants);
    return chisholm_form(f, at_least(0.5 * (1.0 - a * exp(-b * f.gas_froude)), n_low));
  }
};

struct IsoCone {
  static Model describe() {
    return {
        .name = "iso_5167_cone",
        .equation = "ε = 1 − (0.649 + 0.696 β⁴) Δp/(κ p₁), and OR = 1 in dry gas",
        .source = "ISO 5167-5",
        .validity = {{"quality", {1, 1}}, {"beta", {0.45, 0.75}}},
        .notes =
            "Any liquid is counted as part of a homogeneous mixture. The standard's limits on "
            "diameter and Reynolds number are checked with its discharge coefficient, unless the "
            "element has its own.",
        .meter = Meter::cone};
  }
  template <class T>
  static T over_reading(const MeterFlow<T>& f, const Constants& c) {
    return HomogeneousVenturi::over_reading(f, c);
  }
};

}  // namespace dptrain::correlation

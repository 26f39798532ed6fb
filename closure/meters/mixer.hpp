#pragma once  // Released: add to it, but remove and reshape nothing.

// Nagabathula's fits for crimped static mixers. Each gives K_L, the mass flow over the apparent
// one.

#include "closure/constants.hpp"
#include "closure/meters/meter_flow.hpp"

namespace dptrain::correlation {

inline constexpr double seconds_per_hour = 3600;

inline std::vector<Validity> mixer_tests() {
  return {{"gas_fraction", {0, 0.85}},
          {"apparent_mass_flow", {30 / seconds_per_hour, 100 / seconds_per_hour}},
          {"density_ratio", {0.001, 0.003}}};
}

struct MixerLine {
  static Model entry(std::string_view name, std::string_view source,
                     std::array<double, 4> published) {
    const auto [a, b, c, d] = published;
    return {.name = name,
            .equation =
                "K_L = 1 + φ (a + b ṁ′ + c/R + d φ²), with φ the gas fraction and ṁ′ the apparent "
                "flow in kg/h",
            .source = source,
            .inputs = {"apparent_mass_flow"},
            .constants = {{"a", a}, {"b", b}, {"c", c}, {"d", d}},
            .validity = mixer_tests(),
            .notes =
                "The gas is taken at the mixer's mean pressure. Only kg/h gives sensible values, "
                "though Eqs. 4.5–4.12 are in kg/s. The thesis gives no pressure range; the limit "
                "on density is ours.",
            .misses_gas = "It is a fit to gas fractions up to 0.85.",
            .meter = Meter::mixer};
  }
  template <class T>
  static T k_l(const MeterFlow<T>& f, const Constants& constants) {
    const auto [a, b, c, d] = leading<4>(constants);
    const T gas = f.gas_fraction();
    return 1.0 + gas * (a + b * seconds_per_hour * f.apparent_mass_flow + c * f.density_ratio +
                        d * square(gas));
  }
};
struct MixerUpstream : MixerLine {
  static Model describe() {
    return entry("mixer_upstream", "Nagabathula, Eq. 4.13", {-0.447, -0.0116, 521.825, -0.655});
  }
};
struct MixerDownstream : MixerLine {
  static Model describe() {
    return entry("mixer_downstream", "Nagabathula, Eq. 4.14", {-0.585, -0.00725, 460.931, -0.603});
  }
};

struct MixerPolynomial {
  static Model describe() {
    return {.name = "mixer_polynomial",
            .equation =
                "K_L = m0 + m1 ṁ′ + m2 ṁ′² + m3 ṁ′³ + gas · φ + r1/R + r2/R², with φ the gas "
                "fraction and ṁ′ the apparent flow in kg/h",
            .source = "Nagabathula, Eq. 4.18",
            .inputs = {"apparent_mass_flow"},
            .constants = {{"m0", 1.458},
                          {"m1", -2.441e-2},
                          {"m2", 3.439e-4},
                          {"m3", -1.777e-6},
                          {"gas", -0.329},
                          {"r1", -2.233},
                          {"r2", 42365.256}},
            .validity = mixer_tests(),
            .notes = "The flow it gives turns downward above about 100 kg/h of apparent flow.",
            .misses_liquid = "The polynomial is not tied to K_L = 1.",
            .misses_gas = "It is a fit to gas fractions up to 0.85.",
            .meter = Meter::mixer};
  }
  template <class T>
  static T k_l(const MeterFlow<T>& f, const Constants& constants) {
    const auto [m0, m1, m2, m3, gas, r1, r2] = leading<7>(constants);
    const T flow = seconds_per_hour * f.apparent_mass_flow;
    return m0 + flow * (m1 + flow * (m2 + flow * m3)) + gas * f.gas_fraction() +
           f.density_ratio * (r1 + r2 * f.density_ratio);
  }
};

}  // namespace dptrain::correlation

#pragma once  // Released: add to it, but remove and reshape nothing.

// Wet-gas correlations for Venturis, cones and orifices. Each gives the over-reading: the gas flow
// that the differential would mean in dry gas, over the true one.

#include "closure/constants.hpp"
#include "closure/meters/meter_flow.hpp"

namespace dptrain::correlation {

inline constexpr std::string_view wet_gas_only = "It is a fit to wet gas.";

/// Chisholm's form, √(1 + (Rⁿ + R⁻ⁿ) X + X²).
template <class T>
T chisholm_form(const MeterFlow<T>& f, const T& exponent) {
  const T ratio = power(f.density_ratio, exponent);
  const T x = f.lockhart_martinelli();
  return sqrt(1.0 + (ratio + 1.0 / ratio) * x + x * x);
}

struct HomogeneousVenturi {
  static Model describe() {
    return {.name = "homogeneous_venturi",
            .equation = "OR = √(1/R + x (1 − 1/R))/x",
            .source = "Nagabathula, Eq. 2.20",
            .notes = "Eq. 2.20 has its first density ratio upside down.",
            .meter = Meter::venturi,
            .mixed_flow = true};
  }
  template <class T>
  static T over_reading(const MeterFlow<T>& f, const Constants& /*unused*/) {
    return chisholm_form(f, T(0.5));
  }
};

struct ChisholmVenturi {
  static Model describe() {
    return {.name = "chisholm_venturi",
            .equation = "OR = √(1 + (Rⁿ + R⁻ⁿ) X + X²)",
            .source = "Chisholm, in Pan et al., Table 1",
            .constants = {{"n", 0.25}},
            .validity = {{"lockhart_martinelli", {0, 1}}},
            .meter = Meter::venturi};
  }
  template <class T>
  static T over_reading(const MeterFlow<T>& f, const Constants& constants) {
    const auto [n] = leading<1>(constants);
    return chisholm_form(f, T(n));
  }
};

struct Murdock {
  static Model describe() {
    return entry("murdock", "Murdock, in Pan et al., Table 1", 1.26, {3.96e6, 4.03e6});
  }
  static Model entry(std::string_view name, std::string_view source, double slope,
                     Interval pressure) {
    return {.name = name,
            .equation = "OR = 1 + slope · X",
            .source = source,
            .constants = {{"slope", slope}},
            .validity = {{"lockhart_martinelli", {0, 0.3}}, {"pressure", pressure}},
            .misses_liquid = wet_gas_only,
            .meter = Meter::venturi};
  }
  template <class T>
  static T over_reading(const MeterFlow<T>& f, const Constants& constants) {
    const auto [slope] = leading<1>(constants);
    return 1.0 + slope * f.lockhart_martinelli();
  }
};
struct ModifiedMurdock : Murdock {
  static Model describe() {
    Model model = entry("modified_murdock", "Phillips Petroleum, in Pan et al., Table 1", 1.5,
                        {4.45e6, 4.55e6});
    model.flow_error = 0.105;
    return model;
  }
};

struct SmithLeang {
  static Model describe() {
    return {.name = "smith_leang",
            .equation = "OR = 1/(a + b x − c/x²)",
            .source = "Smith and Leang, in Nagabathula, Eq. 2.21",
            .constants = {{"a", 0.637}, {"b", 0.421}, {"c", 0.00183}},
            .validity = {{"quality", {0.1, 1}}, {"pressure", {1.32e5, 2.63e5}}},
            .notes =
                "There is a pole near x = 0.053, so the range starts at 0.1 and OR is held at 100 "
                "or less.",
            .misses_liquid = wet_gas_only,
            .misses_gas = "The fit gives 0.947.",
            .meter = Meter::venturi,
            .flow_error = 0.185};
  }
  template <class T>
  static T over_reading(const MeterFlow<T>& f, const Constants& constants) {
    const auto [a, b, c] = leading<3>(constants);
    return 1.0 / at_least(a + b * f.quality - c / square(f.gas_share()), 0.01);
  }
};

struct DeLeeuw {
  static Model describe() {
    return {.name = "de_leeuw",
            .equation = "OR = √(1 + (Rⁿ + R⁻ⁿ) X + X²), n = max(n_low, a (1 − e^(−b Fr)))",
            .source = "De Leeuw, in Nagabathula, Eqs. 2.22–2.24",
            .inputs = {"gas_froude"},
            .constants = {{"n_low", 0.41}, {"a", 0.606}, {"b", 0.746}},
            .validity = {{"lockhart_martinelli", {0, 0.3}},
                         {"gas_froude", {0.5, infinity}},
                         {"pressure", {1.5e6, 9.5e6}}},
            .notes =
                "As printed, n steps from 0.41 to 0.408 at Fr = 1.5. Taking the larger closes the "
                "step and changes only Fr 1.5 to 1.513.",
            .meter = Meter::venturi,
            .flow_error = 0.047};
  }
  template <class T>
  static T over_reading(const MeterFlow<T>& f, const Constants& constants) {
    const auto [n_low, a, b] = leading<3>(constants);
    return chisholm_form(f, at_least(a * (1.0 - exp(-b * f.gas_froude)), n_low));
  }
};

struct StevenVenturi {
  static Model describe() {
    return {
        .name = "steven_venturi",
        .equation =
            "OR = (1 + A X + B Fr)/(1 + C X + D Fr), A = a2/R² + a1/R + a0, and so for B, C and D",
        .source = "Steven (2002), in Nagabathula, Eq. 2.25",
        .inputs = {"gas_froude"},
        .constants = {{"a2", 2454.51},
                      {"a1", -389.568},
                      {"a0", 18.146},
                      {"b2", 61.695},
                      {"b1", -8.349},
                      {"b0", 0.223},
                      {"c2", 1722.917},
                      {"c1", -272.92},
                      {"c0", 11.752},
                      {"d2", 57.387},
                      {"d1", -7.679},
                      {"d0", 0.195}},
        .validity = {{"lockhart_martinelli", {0, 0.3}},
                     {"pressure", {2e6, 6e6}},
                     {"density_ratio", {0.02, 0.09}},
                     {"gas_froude", {0, 5}}},
        .notes =
            "Pan et al., Table 1, misprints the density ratio in A. The limits on density ratio "
            "and Fr are ours, from the pressures and flows that were tested; D can be negative, so "
            "the fit has a pole.",
        .misses_liquid = wet_gas_only,
        .misses_gas = "B and D differ.",
        .meter = Meter::venturi,
        .flow_error = 0.126};
  }
  template <class T>
  static T over_reading(const MeterFlow<T>& f, const Constants& constants) {
    const auto [a2, a1, a0, b2, b1, b0, c2, c1, c0, d2, d1, d0] = leading<12>(constants);
    const T a = (a2 * f.density_ratio + a1) * f.density_ratio + a0;
    const T b = (b2 * f.density_ratio + b1) * f.density_ratio + b0;
    const T c = (c2 * f.density_ratio + c1) * f.density_ratio + c0;
    const T d = (d2 * f.density_ratio + d1) * f.density_ratio + d0;
    const T x = f.lockhart_martinelli();
    return (1.0 + a * x + b * f.gas_froude) / (1.0 + c * x + d * f.gas_froude);
  }
};

/// The three flow patterns of Zhang, Yue and Huang's Venturi correlation, which gives a multiplier.
struct ZhangVenturi {
  static Model entry(std::string_view name, std::array<double, 5> published) {
    const auto [c, n, m, c_quality, h] = published;
    return {.name = name,
            .equation = "1/K_L² = 1 + c yⁿ R^m, with y = α/(1 − α) from x = c_quality · y R^−h",
            .source = "Zhang, Yue and Huang (2005), in Nagabathula, Eqs. 2.27, 2.28 and Table 2-3",
            .constants = {{"c", c}, {"n", n}, {"m", m}, {"c_quality", c_quality}, {"h", h}},
            .validity = {{"quality", {0, 0.02}}},
            .notes = "The source says only \"low quality\", in oil and air; the limit is ours.",
            .misses_gas = "It is a fit to low qualities.",
            .meter = Meter::venturi};
  }
  template <class T>
  static T multiplier(const MeterFlow<T>& f, const Constants& constants) {
    const auto [c, n, m, c_quality, h] = leading<5>(constants);
    const T ratio = f.liquid_to_gas_density();
    return 1.0 + c * power(f.gas_share() * power(ratio, h) / c_quality, n) * power(ratio, m);
  }
};
struct ZhangSlug : ZhangVenturi {
  static Model describe() { return entry("zhang_slug", {0.5, 0.95, 0.02, 0.51, 0.65}); }
};
struct ZhangWavy : ZhangVenturi {
  static Model describe() { return entry("zhang_wavy", {1.3, 1.15, 0.08, 1.25, 0.70}); }
};
struct ZhangAnnular : ZhangVenturi {
  static Model describe() { return entry("zhang_annular", {1.2, 0.95, 0.05, 1.21, 0.95}); }
};

struct Pan {
  static std::vector<Validity> tested(double driest) {
    return {{"lockhart_martinelli", {driest, 0.3}},
            {"gas_froude", {0.5, 2}},
            {"pressure", {0.82e6, 1.52e6}},
            {"inclination", {90 * degree, 90 * degree}}};
  }
  static Model describe() {
    return {.name = "pan",
            .equation = "OR = √(1 + (a + b Fr) (c + d/R) X + X²)",
            .source = "Pan et al., Eq. 11",
            .inputs = {"gas_froude"},
            .constants = {{"a", 3.213}, {"b", 2.083}, {"c", 1.181}, {"d", 3.249}},
            .validity = tested(0.03),
            .notes = "Their M_tp is the apparent gas flow. Fitted at β = 0.4.",
            .meter = Meter::venturi,
            .flow_error = 0.03};
  }
  template <class T>
  static T over_reading(const MeterFlow<T>& f, const Constants& constants) {
    const auto [a, b, c, d] = leading<4>(constants);
    const T x = f.lockhart_martinelli();
    return sqrt(1.0 + (a + b * f.gas_froude) * (c + d * f.density_ratio) * x + x * x);
  }
};

struct PanQuality {
  static Model describe() {
    return {.name = "pan_quality",
            .equation =
                "OR = √(1 + (a + b Fr′) (c + d/R)/α − e α²), Fr′ = OR · Fr, α = (0.833 + 0.167 x) "
                "· gas fraction",
            .source = "Pan et al., Eqs. 15 and 16",
            .inputs = {"gas_froude"},
            .constants = {{"a", 2.229}, {"b", 0.108}, {"c", 2.141}, {"d", 3.723}, {"e", 6.089}},
            .validity = Pan::tested(0.05),
            .notes =
                "Fr′ is the apparent Froude number. The fit falls below 1 for X under about 0.05, "
                "so the range starts there; it is held at 0.5 or more.",
            .misses_liquid = wet_gas_only,
            .misses_gas = "The fit falls below 1.",
            .meter = Meter::venturi,
            .flow_error = 0.037};
  }
  /// OR² = constant + per_froude · Fr′.
  template <class T>
  static std::array<T, 2> terms(const MeterFlow<T>& f, const Constants& constants) {
    const auto [a, b, c, d, e] = leading<5>(constants);
    const T alpha = (0.833 + 0.167 * f.quality) * at_least(f.gas_fraction(), tiny);
    const T factor = (c + d * f.density_ratio) / alpha;
    return {1.0 + a * factor - e * square(alpha), b * factor};
  }
  template <class T>
  static T over_reading(const MeterFlow<T>& f, const Constants& c) {
    const auto [constant, per_froude] = terms(f, c);
    const T half = 0.5 * per_froude * f.gas_froude;
    return at_least(half + sqrt(at_least(square(half) + constant, tiny)), 0.5);
  }
};

struct IsoVenturi {
  static Model describe() {
    return {.name = "iso_11583",
            .equation =
                "OR = √(1 + (Rⁿ + R⁻ⁿ) X + X²), n = max(0.583 − 0.18 β² − 0.578 e^(−0.8 Fr/h), "
                "0.392 − 0.18 β²); C = 1 − 0.0463 e^(−0.05 Fr/β^2.5) min(1, √(X/0.016)); the loss "
                "ratio gains 0.61 e^(−11/R − 0.045 Fr/h) [1 − exp(−35 X^0.75 e^(−0.28 Fr/h))]",
            .source = "ISO/TR 11583, Venturi",
            .inputs = {"gas_froude", "beta"},
            .constants = {{.name = "h", .fallback = 1, .allowed = positive}},
            .validity = {{"beta", {0.4, 0.75}},
                         {"lockhart_martinelli", {0, 0.3}},
                         {"throat_froude", {3, infinity}},
                         {"density_ratio", {0.02, 1}},
                         {"diameter", {0.05, infinity}},
                         {"inclination", {0, 0}}},
            .notes =
                "h is 1 for hydrocarbons, 1.35 for cold water and 0.79 for water in steam. Its C "
                "replaces the element's.",
            .meter = Meter::venturi,
            .flow_error = 0.03};
  }
  template <class T>
  static T over_reading(const MeterFlow<T>& f, const Constants& constants) {
    const auto [h] = leading<1>(constants);
    return chisholm_form(
        f, at_least(0.583 - 0.578 * exp(-0.8 / h * f.gas_froude), 0.392) - 0.18 * square(f.beta));
  }
  template <class T>
  static T discharge(const MeterFlow<T>& f, const Constants& /*unused*/) {
    return 1.0 - 0.0463 * exp(-0.05 / power(f.beta, 2.5) * f.gas_froude) *
                     sqrt(between(f.lockhart_martinelli() / 0.016, tiny, 1));
  }
  /// The report's Y_max.
  template <class T>
  static T most_extra_loss(const MeterFlow<T>& f, const Constants& constants) {
    const auto [h] = leading<1>(constants);
    return 0.61 * exp(-11.0 * f.density_ratio - 0.045 / h * f.gas_froude);
  }
  template <class T>
  static T extra_loss(const MeterFlow<T>& f, const Constants& constants) {
    const auto [h] = leading<1>(constants);
    const T wetness =
        power(between(f.lockhart_martinelli(), tiny, 10), 0.75) * exp(-0.28 / h * f.gas_froude);
    return most_extra_loss(f, constants) * (1.0 - exp(-35.0 * wetness));
  }
};

struct IsoOrifice {
  static constexpr bool gas_reynolds = true;
  static Model describe() {
    return {.name = "iso_11583_orifice",
            .equation =
                "OR = √(1 + (Rⁿ + R⁻ⁿ) X + X²), n = max(0.214, (1/√2 − 0.3/√Fr)²) with Fr at least "
                "1.5; the loss ratio gains X β^4.9 R^0.92/6.41",
            .source = "ISO/TR 11583, orifice",
            .inputs = {"gas_froude", "beta"},
            .validity = {{"beta", {0.24, 0.73}},
                         {"lockhart_martinelli", {0, 0.3}},
                         {"gas_froude", {0.2, infinity}},
                         {"density_ratio", {0.014, 1}},
                         {"diameter", {0.05, infinity}}},
            .notes =
                "C is taken at the Reynolds number of the gas alone. The loss term holds for β 0.5 "
                "to 0.68 and X < 0.45 R^−0.46, and X is held at that limit in it. Only one "
                "secondary source was found for these formulas.",
            .meter = Meter::orifice,
            .flow_error = 0.03};
  }
  template <class T>
  static T over_reading(const MeterFlow<T>& f, const Constants& /*unused*/) {
    return chisholm_form(
        f,
        at_least(square(1 / std::numbers::sqrt2 - 0.3 / sqrt(at_least(f.gas_froude, 1.5))), 0.214));
  }
  template <class T>
  static T extra_loss(const MeterFlow<T>& f, const Constants& /*unused*/) {
    return at_most(f.lockhart_martinelli(), 0.45 * power(f.density_ratio, 0.46)) *
           (power(f.beta, 4.9) / 6.41) * power(f.density_ratio, -0.92);
  }
};

}  // namespace dptrain::correlation

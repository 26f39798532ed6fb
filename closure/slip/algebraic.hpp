#pragma once  // Released: add to it, but remove and reshape nothing.

// Slip ratios that depend on the quality and the fluids' properties alone.

#include "closure/constants.hpp"
#include "closure/mixture.hpp"

namespace dptrain::slip {

struct Homogeneous {
  static constexpr bool brief = true;
  static Model describe() {
    return {.name = "homogeneous",
            .equation = "S = 1",
            .source = "Davis and Wang, Eqs. 1–4",
            .mixed_flow = true};
  }
  template <class T>
  static T ratio(const Mixture<T>& /*unused*/, const Constants& /*unused*/) {
    return 1.0;
  }
};

struct Fixed {
  static constexpr bool brief = true;
  static Model describe() {
    return {.name = "fixed",
            .equation = "S = ratio",
            .source = "A definition",
            .constants = {{.name = "ratio", .fallback = 1, .allowed = {1e-3, 1e3}}},
            .notes = R"(`{"ratio": 1.5}` selects it without the name.)"};
  }
  template <class T>
  static T ratio(const Mixture<T>& /*unused*/, const Constants& c) {
    const auto [stated] = leading<1>(c);
    return stated;
  }
};

struct Chisholm {
  static constexpr bool brief = true;
  static Model describe() {
    return {.name = "chisholm",
            .equation = "S = √(1 + x (R − 1))",
            .source = "Chisholm, in Nagabathula, Eq. 2.5"};
  }
  template <class T>
  static T ratio(const Mixture<T>& m, const Constants& /*unused*/) {
    return sqrt(1.0 + m.quality * (m.liquid_to_gas_density() - 1.0));
  }
};

/// The closures that are a power of the density ratio.
struct DensityPower {
  static constexpr bool brief = true;
  static Model entry(std::string_view name, std::string_view source, double exponent) {
    return {.name = name,
            .equation = "S = R^exponent",
            .source = source,
            .constants = {{.name = "exponent", .fallback = exponent, .allowed = fraction}}};
  }
  template <class T>
  static T ratio(const Mixture<T>& m, const Constants& c) {
    const auto [exponent] = leading<1>(c);
    return power(m.liquid_to_gas_density(), exponent);
  }
};
struct Zivi : DensityPower {
  static Model describe() { return entry("zivi", "Zivi (1964)", 1.0 / 3); }
};
struct Fauske : DensityPower {
  static Model describe() { return entry("fauske", "Fauske (1962)", 0.5); }
};
struct Simpson : DensityPower {
  static Model describe() {
    return entry("simpson", "Simpson, Rooney and Grattan, in Nagabathula, Eq. 2.10", 1.0 / 6);
  }
};
struct ChisholmQuarter : DensityPower {
  static Model describe() {
    return entry("chisholm_quarter", "Chisholm, in Nagabathula, Eq. 2.6", 0.25);
  }
};

/// The closures in Butterworth's form, a product of powers.
struct Butterworth {
  static Model entry(std::string_view name, std::string_view source,
                     std::array<double, 4> published) {
    const auto [a, p, q, r] = published;
    return {.name = name,
            .equation = "(1 − α)/α = a ((1 − x)/x)^p R^−q (μ_l/μ_g)^r",
            .source = source,
            .inputs = {"liquid_viscosity", "gas_viscosity"},
            .constants = {
                {.name = "a", .fallback = a, .allowed = positive}, {"p", p}, {"q", q}, {"r", r}}};
  }
  template <class T>
  static T ratio(const Mixture<T>& m, const Constants& c) {
    const auto [a, p, q, r] = leading<4>(c);
    return a * exp((p - 1) * log(m.liquid_share() / m.gas_share()) +
                   (1 - q) * log(m.liquid_to_gas_density()) +
                   r * log(m.liquid_viscosity / m.gas_viscosity));
  }
};
struct Thom : Butterworth {
  static Model describe() {
    return entry("thom", "Thom (1964), in Butterworth's form", {1, 1, 0.89, 0.18});
  }
};
struct LockhartMartinelli : Butterworth {
  static Model describe() {
    return entry("lockhart_martinelli", "Lockhart and Martinelli (1949), in Butterworth's form",
                 {0.28, 0.64, 0.36, 0.07});
  }
};

struct Smith {
  static Model describe() {
    return {
        .name = "smith",
        .equation = "S = e + (1 − e) √[(x R + e (1 − x))/(x + e (1 − x))], with e the entrainment",
        .source = "Smith (1969)",
        .constants = {{.name = "entrainment", .fallback = 0.4, .allowed = {1e-6, 1}}}};
  }
  template <class T>
  static T ratio(const Mixture<T>& m, const Constants& c) {
    const auto [entrainment] = leading<1>(c);
    const auto droplets = entrainment * (1.0 - m.quality);
    return entrainment +
           (1 - entrainment) *
               sqrt((m.quality * m.liquid_to_gas_density() + droplets) / (m.quality + droplets));
  }
};

struct Armand {
  static constexpr Constants published{0.833, 0.167};
  static Model describe() {
    const auto [a, b] = leading<2>(published);
    return {.name = "armand",
            .equation = "α = (a + b x) · gas fraction",
            .source = "Armand, in Pan et al., Eq. 16",
            .constants = {{.name = "a", .fallback = a, .allowed = {0.1, 1}},
                          {.name = "b", .fallback = b, .allowed = fraction}},
            .notes =
                "The term in x is Massena's, and brings the void to 1 in dry gas. Set b to 0 for "
                "Armand's original."};
  }
  template <class T>
  static T ratio(const Mixture<T>& m, const Constants& c) {
    const auto [a, b] = leading<2>(c);
    const auto factor = a + b * m.quality;
    const auto shortfall = at_least(1 - a - b, 0.0) / m.liquid_share() + b;
    return (1.0 + shortfall * m.quality * m.liquid_to_gas_density()) / factor;
  }
};

}  // namespace dptrain::slip

#pragma once  // Released: add to it, but remove and reshape nothing.

// Correlations for orifices and valves. Each gives the pressure multiplier φ = 1/K_L², the
// two-phase differential over the one that the same mass flow of liquid would give.

#include "closure/constants.hpp"
#include "closure/meters/meter_flow.hpp"

namespace dptrain::correlation {

/// Chisholm's slip in an orifice. The two printed branches meet at X = 1.
template <class T>
T orifice_slip(const MeterFlow<T>& f) {
  const T ratio = f.liquid_to_gas_density();
  return at_most(sqrt(1.0 + f.quality * (ratio - 1.0)), sqrt(sqrt(ratio)));
}

struct HomogeneousOrifice {
  static Model describe() {
    return {.name = "homogeneous_orifice",
            .equation = "1/K_L² = 1 + x (R − 1)",
            .source = "Nagabathula, Eqs. 2.2 and 2.19",
            .meter = Meter::orifice,
            .mixed_flow = true};
  }
  template <class T>
  static T multiplier(const MeterFlow<T>& f, const Constants& /*unused*/) {
    return 1.0 + f.quality * (f.liquid_to_gas_density() - 1.0);
  }
};

struct ChisholmOrifice {
  static Model describe() {
    return {.name = "chisholm_orifice",
            .equation =
                "K_L = (1 + C/X + 1/X²)^−½/(1 − x), C = √R/S + S/√R; S = √(1 + x (R − 1)) for X ≥ "
                "1 and R^¼ below",
            .source = "Chisholm, in Nagabathula, Eqs. 2.5–2.8",
            .notes = "The nested root in Eq. 2.8 is a misprint.",
            .meter = Meter::orifice};
  }
  template <class T>
  static T multiplier(const MeterFlow<T>& f, const Constants& /*unused*/) {
    const T slip = orifice_slip(f);
    return (f.quality * f.liquid_to_gas_density() + slip * (1.0 - f.quality)) *
           (f.quality + (1.0 - f.quality) / slip);
  }
};

struct ZhangOrifice {
  static Model describe() {
    return {.name = "zhang_orifice",
            .equation = "1/K_L² = 1 + (R − 1) x^(a + b x^⅓)",
            .source = "Zhang, Lu and Yu (1992), in Nagabathula, Eq. 2.9",
            .constants = {{"a", 1.25}, {"b", 0.25}},
            .validity = {{"quality", {0, 0.01}}},
            .notes = "Eq. 2.9 prints the exponent ½ for −½.",
            .meter = Meter::orifice};
  }
  template <class T>
  static T multiplier(const MeterFlow<T>& f, const Constants& constants) {
    const auto [a, b] = leading<2>(constants);
    return 1.0 + (f.liquid_to_gas_density() - 1.0) *
                     power(f.gas_share(), a + b * power(f.gas_share(), 1.0 / 3));
  }
};

struct SimpsonOrifice {
  static Model describe() {
    return {.name = "simpson_orifice",
            .equation = "1/K_L² = [1 + x (S − 1)] [1 + x (R/S − 1)], S = R^exponent",
            .source = "Simpson, Rooney and Grattan, in Nagabathula, Eq. 2.10",
            .constants = {{"exponent", 1.0 / 6}},
            .notes = "Table 2-2 labels 1/K_L as K_L.",
            .meter = Meter::orifice};
  }
  template <class T>
  static T multiplier(const MeterFlow<T>& f, const Constants& constants) {
    const auto [exponent] = leading<1>(constants);
    const T ratio = f.liquid_to_gas_density();
    const T slip = power(ratio, exponent);
    return (1.0 + f.quality * (slip - 1.0)) * (1.0 + f.quality * (ratio / slip - 1.0));
  }
};

struct Morris {
  static Model describe() {
    return {.name = "morris",
            .equation =
                "1/K_L² = [x R + S (1 − x)] [x + (1 − x)/S · (1 + (S − 1)²/(√R − 1))], with the S "
                "of chisholm_orifice",
            .source = "Morris, in Nagabathula, Eq. 2.11",
            .notes = "Table 2-2 labels 1/K_L² as K_L, and misprints X, which is that of Eq. 2.7.",
            .meter = Meter::orifice};
  }
  template <class T>
  static T multiplier(const MeterFlow<T>& f, const Constants& /*unused*/) {
    const T ratio = f.liquid_to_gas_density();
    const T slip = orifice_slip(f);
    const T spread = 1.0 + square(slip - 1.0) / at_least(sqrt(ratio) - 1.0, 1e-6);
    return (f.quality * ratio + slip * (1.0 - f.quality)) *
           (f.quality + (1.0 - f.quality) / slip * spread);
  }
};

struct Watson {
  static Model describe() {
    return {.name = "watson",
            .equation = "1/K_L² = (1 − x)² (1 + c/X + 1/X²)",
            .source = "Watson, Vaughan and McFarlane, in Nagabathula, Eq. 2.12",
            .constants = {{"c", 4.25}},
            .notes = "Table 2-2 labels 1/K_L as K_L.",
            .meter = Meter::orifice};
  }
  template <class T>
  static T multiplier(const MeterFlow<T>& f, const Constants& constants) {
    const auto [c] = leading<1>(constants);
    const T gas = f.quality * sqrt(f.liquid_to_gas_density());
    return square(1.0 - f.quality) + c * (1.0 - f.quality) * gas + square(gas);
  }
};

struct CollinsGacesa {
  static Model describe() {
    return {.name = "collins_gacesa",
            .equation = "1/K_L = (1 − x) (a + b/√X + c/X)",
            .source = "Collins and Gacesa, in Nagabathula, Eq. 2.13",
            .constants = {{"a", 0.928}, {"b", 0.375}, {"c", 0.913}},
            .notes = "Table 2-2 labels 1/K_L as K_L, and prints 1 + x for 1 − x in Y = 1/X.",
            .misses_liquid = "The fit gives 1/K_L = 0.928.",
            .misses_gas = "The fit gives an over-reading of 0.913.",
            .meter = Meter::orifice};
  }
  template <class T>
  static T multiplier(const MeterFlow<T>& f, const Constants& constants) {
    const auto [a, b, c] = leading<3>(constants);
    const T gas = f.gas_share() * sqrt(f.liquid_to_gas_density());
    const auto liquid = at_least(1.0 - f.quality, tiny);
    return square(a * liquid + b * sqrt(gas * liquid) + c * gas);
  }
};

struct James {
  static Model describe() {
    return {.name = "james",
            .equation = "1/K_L² = 1 + (R − 1) x^exponent",
            .source = "James, in Nagabathula, Eq. 2.14",
            .constants = {{"exponent", 1.5}},
            .notes = "Table 2-2 labels 1/K_L as K_L.",
            .meter = Meter::orifice};
  }
  template <class T>
  static T multiplier(const MeterFlow<T>& f, const Constants& constants) {
    const auto [exponent] = leading<1>(constants);
    return 1.0 + (f.liquid_to_gas_density() - 1.0) * power(f.gas_share(), exponent);
  }
};

struct Saadawi {
  static Model describe() {
    return {.name = "saadawi",
            .equation = "1/K_L² = 1 + a x − b x²",
            .source = "Saadawi, Grattan and Dempster, in Nagabathula, Eq. 2.15",
            .constants = {{"a", 184}, {"b", 7293}},
            .validity = {{"quality", {0, 0.0126}}},
            .notes =
                "Table 2-2 has one square root too many. The range ends where the parabola peaks; "
                "past x "
                "= 0.025 it is held at 1.",
            .misses_gas = "The parabola is a fit to low qualities.",
            .meter = Meter::orifice};
  }
  template <class T>
  static T multiplier(const MeterFlow<T>& f, const Constants& constants) {
    const auto [a, b] = leading<2>(constants);
    return at_least(1.0 + f.quality * (a - b * f.quality), 1.0);
  }
};

}  // namespace dptrain::correlation

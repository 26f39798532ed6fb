#pragma once  // Released: add to it, but remove and reshape nothing.

// Slip ratios that also depend on the mass flux, the bore or the inclination.

#include "closure/constants.hpp"
#include "closure/patterns/beggs_brill.hpp"
#include "closure/patterns/stratified.hpp"

namespace dptrain::slip {

/// The slip at which the gas moves at its own superficial velocity plus `lead`.
template <class T>
T drift_slip(const Mixture<T>& m, const T& lead) {
  return lead / m.superficial_liquid_velocity();
}

/// The velocity scale of a bubble rising in still liquid.
template <class T>
T bubble_velocity(const Mixture<T>& m) {
  return sqrt(sqrt(gravity * m.surface_tension * m.buoyant_density()) / m.liquid_density);
}

struct Premoli : Kinked {
  static Model describe() {
    return {.name = "premoli",
            .equation =
                "S = 1 + E₁ √(y/(1 + y E₂) − y E₂), y = j_g/j_l, E₁ = 1.578 Re^−0.19 R^0.22, E₂ = "
                "0.0273 We Re^−0.51 R^−0.08",
            .source = "Premoli, Di Francesco and Prina (1970)",
            .inputs = {"mass_flux", "diameter", "liquid_density", "liquid_viscosity",
                       "surface_tension"},
            .notes =
                "Re = G D/μ_l and We = G² D/(σ ρ_l). Where the radicand q turns negative S is 1. "
                "The root is rounded off below q = 0.001, so that its infinite slope cannot pass "
                "for choking."};
  }
  template <class T>
  static T ratio(const Mixture<T>& m, const Constants& /*unused*/) {
    const T ln_reynolds = log(m.moving_flux() * m.diameter / m.liquid_viscosity);
    const T ln_density = log(m.liquid_to_gas_density());
    const T weber = square(m.mass_flux) * m.diameter / (m.surface_tension * m.liquid_density);
    const T e1 = 1.578 * exp(0.22 * ln_density - 0.19 * ln_reynolds);
    const T e2 = 0.0273 * weber * exp(-0.51 * ln_reynolds - 0.08 * ln_density);
    const T y = m.superficial_gas_velocity() / m.superficial_liquid_velocity();
    const T q = at_least(y / (1.0 + y * e2) - y * e2, tiny);
    return 1.0 + e1 * sqrt(q) * smooth_step(q, 0, 1e-3);
  }
};

struct DriftFlux {
  static Model describe() {
    return {.name = "drift_flux",
            .equation =
                "α = j_g/(distribution · j + drift_velocity + drift_coefficient · (g σ Δρ/ρ_l²)^¼)",
            .source = "Zuber and Findlay (1965)",
            .inputs = {"mass_flux", "liquid_density", "surface_tension"},
            .constants = {{.name = "distribution", .fallback = 1.2, .allowed = {1, 3}},
                          {.name = "drift_coefficient", .fallback = 1.53, .allowed = non_negative},
                          {.name = "drift_velocity",
                           .fallback = 0,
                           .dimension = Dimension::velocity,
                           .allowed = non_negative}},
            .validity = {{"inclination", {80 * degree, 90 * degree}}, {"gas_fraction", {0, 0.9}}},
            .notes =
                "The constants are for bubbly and churn flow straight up. For a constant drift, "
                "set drift_coefficient to 0."};
  }
  template <class T>
  static T ratio(const Mixture<T>& m, const Constants& c) {
    const auto [distribution, drift_coefficient, drift_velocity] = leading<3>(c);
    return drift_slip(m, (distribution - 1) * m.superficial_gas_velocity() +
                             distribution * m.superficial_liquid_velocity() +
                             drift_coefficient * bubble_velocity(m) + drift_velocity);
  }
};

struct RouhaniAxelsson {
  static constexpr Constants published{0.2, 1.18};
  static Model describe() {
    const auto [a, b] = leading<2>(published);
    return {.name = "rouhani_axelsson",
            .equation = "α = j_g/([1 + a (1 − x)] j + b (1 − x) (g σ Δρ/ρ_l²)^¼)",
            .source = "Rouhani and Axelsson (1970)",
            .inputs = {"mass_flux", "liquid_density", "surface_tension"},
            .constants = {{.name = "a", .fallback = a, .allowed = non_negative},
                          {.name = "b", .fallback = b, .allowed = non_negative}},
            .validity = {{"inclination", {0, 90 * degree}}},
            .notes = "Steiner's version for level pipes has a = 0.12."};
  }
  template <class T>
  static T ratio(const Mixture<T>& m, const Constants& c) {
    const auto [a, b] = leading<2>(c);
    const T liquid = m.superficial_liquid_velocity();
    return drift_slip(m, liquid + m.liquid_share() * (a * (liquid + m.superficial_gas_velocity()) +
                                                      b * bubble_velocity(m)));
  }
};

struct WoldesemayatGhajar {
  static Model describe() {
    return {.name = "woldesemayat_ghajar",
            .equation =
                "α = j_g/(j_g [1 + (j_l/j_g)^(R^−0.1)] + 2.9 [g D σ (1 + cos θ) Δρ/ρ_l²]^¼ (1.22 + "
                "1.22 sin θ)^(1 atm/p))",
            .source = "Woldesemayat and Ghajar (2007)",
            .inputs = {"mass_flux", "diameter", "liquid_density", "surface_tension", "pressure"},
            .validity = {{"inclination", {0, 90 * degree}}},
            .notes =
                "The last exponent is held at 10, a pressure of 0.1 atm, below which the drift "
                "would grow without bound."};
  }
  template <class T>
  static T ratio(const Mixture<T>& m, const Constants& /*unused*/) {
    const T gas = m.superficial_gas_velocity();
    const T spread =
        gas * power(m.superficial_liquid_velocity() / gas, power(m.liquid_to_gas_density(), -0.1));
    const T tilt =
        exp(log(at_least(1.22 + 1.22 * m.sine, tiny)) * at_most(atmosphere / m.pressure, 10.0));
    return drift_slip(
        m, spread + 2.9 * bubble_velocity(m) * sqrt(sqrt(m.diameter * (1.0 + m.cosine()))) * tilt);
  }
};

struct BeggsBrill : Kinked {
  static Model describe() {
    return {
        .name = "beggs_brill",
        .equation =
            "1 − α = ψ(θ) a λ^b/Fr^c, with λ = j_l/j, Fr = j²/(g D), and a, b, c and ψ by regime",
        .source = "Beggs and Brill (1973)",
        .inputs = {"mass_flux", "diameter", "liquid_density", "surface_tension"},
        .validity = {{"diameter", {0.025, 0.04}}},
        .notes =
            "The step into the distributed regime is spread over 10 % of Fr. The void is kept "
            "above a twentieth of the gas fraction, where the published holdup would pass 1."};
  }
  template <class T>
  static T ratio(const Mixture<T>& m, const Constants& /*unused*/) {
    const T gas_fraction = at_least(m.gas_fraction(), tiny);
    const T holdup = at_most(beggs_brill_holdup(m), 1.0 - 0.05 * gas_fraction);
    // Close to liquid alone, the fit's holdup is a few per cent short of 1.
    const T fitted = m.slip_at(at_least(1.0 - holdup, 0.05 * gas_fraction), holdup);
    return blend(smooth_step(gas_fraction, 0, 1e-3), 1.0, fitted);
  }
};

struct TaitelDukler : Kinked {
  static Model describe() {
    return {
        .name = "taitel_dukler",
        .equation = "α from the level at which both layers need the same pressure gradient",
        .source = "Taitel and Dukler (1976)",
        .inputs = {"mass_flux", "diameter", "liquid_density", "liquid_viscosity", "gas_viscosity"},
        .constants = {{.name = "interfacial_ratio", .fallback = 1, .allowed = {0.1, 100}}},
        .validity = {{"inclination", {-30 * degree, 0}}, {"wave_growth", {0, 1}}},
        .notes =
            "The interfacial shear is interfacial_ratio times the gas's wall shear. Upward flow "
            "can balance at three levels; the lowest is taken, and it can jump."};
  }
  template <class T>
  static T ratio(const Mixture<T>& m, const Constants& c) {
    const auto [interfacial_ratio] = leading<1>(c);
    const Layers<T> layers = balanced_layers(m, interfacial_ratio);
    return layers.gas_velocity / layers.liquid_velocity;
  }
};

}  // namespace dptrain::slip

#pragma once  // Released: add to it, but remove and reshape nothing.

// Two-phase wall friction, as a pressure gradient in Pa/m.

#include "closure/constants.hpp"
#include "closure/patterns/beggs_brill.hpp"
#include "closure/patterns/stratified.hpp"

namespace dptrain::friction {

/// Friction in the homogeneous form, given Darcy's f times the mass flux.
template <class T>
T homogeneous_gradient(const Mixture<T>& m, const T& resistance) {
  return resistance * m.mass_flux * m.homogeneous_volume() / (2.0 * m.diameter);
}

struct Homogeneous {
  static Model describe() {
    return {.name = "homogeneous",
            .equation = "F = f G² v_h/(2D), with f at Re = G D (x/μ_g + (1 − x)/μ_l)",
            .source = "The homogeneous model, with McAdams's viscosity",
            .mixed_flow = true};
  }
  template <class T>
  static T resistance(const Mixture<T>& m, const Constants& /*unused*/) {
    return wall_resistance(m, m.mass_flux, m.homogeneous_viscosity(), m.diameter);
  }
};

struct Davis {
  static Model describe() {
    return {
        .name = "davis",
        .equation = "F = f G² v_h/(2D), with Re = G D/μ_l and f = darcy_coefficient · Re^−exponent",
        .source = "Davis and Wang, Eq. 7 and Fig. 5",
        .constants = {{.name = "darcy_coefficient", .fallback = 0, .allowed = non_negative},
                      {.name = "exponent", .fallback = 0.25, .allowed = fraction}},
        .validity = {{"gas_fraction", {0, 0.85}}},
        .notes =
            "The paper's f is Fanning's, a quarter of this one, and it prints no constants: while "
            "darcy_coefficient is 0 f is the single-phase friction factor. The power law is "
            "blended into 64/Re "
            "between Re 2000 and 4000.",
        .misses_gas = "It assumes that liquid wets the wall.",
        .mixed_flow = true};
  }
  template <class T>
  static T resistance(const Mixture<T>& m, const Constants& c) {
    const auto [darcy_coefficient] = leading<1>(c);
    const T viscosity = m.liquid_viscosity;
    if (darcy_coefficient == 0) return wall_resistance(m, m.mass_flux, viscosity, m.diameter);
    return darcy_times_flux(m.mass_flux, viscosity, m.diameter, [&](const T& reynolds) {
      return wall::Blasius::darcy(reynolds, T(0.0), c);
    });
  }
};

struct LockhartMartinelli {
  static Model describe() {
    return {
        .name = "lockhart_martinelli",
        .equation =
            "F = F_l + C √(F_l F_g) + F_g, with each phase flowing alone; C is 20, 12 (laminar "
            "liquid), 10 (laminar gas) or 5 (both)",
        .source = "Lockhart and Martinelli (1949), as fitted by Chisholm (1967)",
        .notes =
            "C is blended between Re 2000 and 4000, and the case's wall law gives F_l and F_g."};
  }
  template <class T>
  static T gradient(const Mixture<T>& m, const Constants& /*unused*/) {
    const T gas_flux = m.moving_flux() * m.gas_share();
    const T liquid_flux = m.moving_flux() * m.liquid_share();
    const T gas = gas_gradient(m, gas_flux);
    const T liquid = liquid_gradient(m, liquid_flux);
    const T liquid_turbulence = turbulence(liquid_flux * m.diameter / m.liquid_viscosity);
    const T c = blend(turbulence(gas_flux * m.diameter / m.gas_viscosity),
                      blend(liquid_turbulence, 5.0, 10.0), blend(liquid_turbulence, 12.0, 20.0));
    return liquid + c * sqrt(liquid * gas) + gas;
  }
};

struct Chisholm : Kinked {
  static Model describe() {
    return {.name = "chisholm",
            .equation =
                "F = F_lo [1 + (Γ² − 1) (B (x (1 − x))^0.875 + x^1.75)], Γ² = F_go/F_lo, with B by "
                "Γ and G",
            .source = "Chisholm (1973)",
            .validity = {{"viscosity_ratio", {1, 1000}}},
            .notes =
                "The steps in B at Γ = 9.5 and 28, G = 600 and G = 1900 are spread over 5 %. Where "
                "Γ < 1 the term in B is dropped, since it would make friction negative."};
  }
  template <class T>
  static T gradient(const Mixture<T>& m, const Constants& /*unused*/) {
    const T flux = m.moving_flux();
    const T liquid = liquid_gradient(m, flux);
    const T gamma_squared = gas_gradient(m, flux) / liquid;
    const T gamma = sqrt(gamma_squared);
    const T root = sqrt(flux);
    const auto past = [](const T& x, double edge) { return smooth_step(x, edge, 1.05 * edge); };
    const T low = blend(past(flux, 1900), at_most(2400.0 / flux, 4.8), 55.0 / root);
    const T middle = blend(past(flux, 600), 520.0 / root, 21.0) / gamma;
    const T b = blend(past(gamma, 28), blend(past(gamma, 9.5), low, middle),
                      15000.0 / (gamma_squared * root));
    return liquid * (1.0 +
                     at_least(gamma_squared - 1.0, 0.0) * b *
                         power(m.gas_share() * m.liquid_share(), 0.875) +
                     (gamma_squared - 1.0) * power(m.gas_share(), 1.75));
  }
};

struct Friedel {
  static Model describe() {
    return {.name = "friedel",
            .equation =
                "F = (1 − x)² F_lo + x² F_go + 3.24 F_lo x^0.78 (1 − x)^0.224 R^0.91 "
                "(μ_g/μ_l)^0.19 (1 − μ_g/μ_l)^0.7/(Fr^0.0454 We^0.035)",
            .source = "Friedel (1979)",
            .inputs = {"surface_tension"},
            .validity = {{"viscosity_ratio", {1, 1000}},
                         {"diameter", {0.004, infinity}},
                         {"inclination", {0, 90 * degree}}},
            .notes =
                "Fr and We take the homogeneous density. Some books round 0.0454 to 0.045. The "
                "power 0.224 makes the approach to dry gas slow."};
  }
  template <class T>
  static T gradient(const Mixture<T>& m, const Constants& /*unused*/) {
    const T flux = m.moving_flux();
    const T volume = m.homogeneous_volume();
    const T viscosity = m.gas_viscosity / m.liquid_viscosity;
    const T froude = square(flux * volume) / (gravity * m.diameter);
    const T weber = square(flux) * m.diameter * volume / m.surface_tension;
    const T mixing =
        3.24 *
        exp(0.78 * log(m.gas_share()) + 0.224 * log(at_least(1.0 - m.quality, 1e-300)) +
            0.91 * log(m.liquid_to_gas_density()) + 0.19 * log(viscosity) +
            0.7 * log(at_least(1.0 - viscosity, tiny)) - 0.0454 * log(froude) - 0.035 * log(weber));
    return liquid_gradient(m, flux) * (square(1.0 - m.quality) + mixing) +
           square(m.quality) * gas_gradient(m, flux);
  }
};

struct MullerSteinhagenHeck {
  static Model describe() {
    return {
        .name = "muller_steinhagen_heck",
        .equation = "F = [F_lo + 2 x (F_go − F_lo)] (1 − x)^⅓ + x³ F_go",
        .source = "Müller-Steinhagen and Heck (1986)",
        .validity = {{"liquid_reynolds", {100, infinity}}},
        .notes = "The bracket is kept from going negative, as it would for a very viscous liquid."};
  }
  template <class T>
  static T gradient(const Mixture<T>& m, const Constants& /*unused*/) {
    const T liquid = liquid_gradient(m, m.mass_flux);
    const T gas = gas_gradient(m, m.mass_flux);
    return at_least(liquid + 2.0 * m.quality * (gas - liquid), 0.0) *
               power(m.liquid_share(), 1.0 / 3) +
           m.quality * square(m.quality) * gas;
  }
};

struct BeggsBrill : Kinked {
  static Model describe() {
    return {.name = "beggs_brill",
            .equation =
                "F = e^s f G² v_h/(2D), s = L/(−0.0523 + 3.182 L − 0.8725 L² + 0.01853 L⁴), L = ln "
                "y, y = λ/holdup²; s = ln(2.2 y − 1.2) for y from 1 to 1.2",
            .source = "Beggs and Brill (1973)",
            .inputs = {"surface_tension"},
            .validity = {{"diameter", {0.025, 0.04}}},
            .notes =
                "Re takes the viscosity weighted by volume. L is held above −6, short of a pole, "
                "and s fades out below λ = 10⁻⁶ and above λ = 0.999. Choose the slip of the same "
                "name for their static head."};
  }
  template <class T>
  static T gradient(const Mixture<T>& m, const Constants& /*unused*/) {
    const T lambda = liquid_fraction(m);
    const T y = at_least(lambda / square(beggs_brill_holdup(m)), exp(-6.0));
    const auto fit = [](const T& l) {
      return l / (-0.0523 + l * (3.182 + l * (-0.8725 + 0.01853 * l * l)));
    };
    const T above = blend(smooth_step(y, 1.2, 1.21), log(2.2 * at_least(y, 1.0) - 1.2),
                          fit(log(at_least(y, 1.2))));
    const T s = select(y < 1.0, fit(log(at_most(y, 1.0))), above) * smooth_step(lambda, 0, 1e-6) *
                smooth_step(1.0 - lambda, 0, 1e-3);
    const T viscosity = blend(lambda, m.gas_viscosity, m.liquid_viscosity);
    return exp(s) * homogeneous_gradient(m, wall_resistance(m, m.mass_flux, viscosity, m.diameter));
  }
};

struct TaitelDukler : Kinked {
  static Model describe() {
    return {.name = "taitel_dukler",
            .equation =
                "F = (τ_l S_l + τ_g S_g)/A, at the level where both layers need the same pressure "
                "gradient",
            .source = "Taitel and Dukler (1976)",
            .constants = {{.name = "interfacial_ratio", .fallback = 1, .allowed = {0.1, 100}}},
            .validity = {{"wave_growth", {0, 1}}},
            .notes =
                "The case's wall law gives each layer's shear at its hydraulic diameter. On a "
                "slope, choose the slip of the same name too, so that the static head matches.",
            .misses_liquid =
                "Downhill, the least gas flow leaves the liquid running as an open channel."};
  }
  template <class T>
  static T gradient(const Mixture<T>& m, const Constants& c) {
    const auto [interfacial_ratio] = leading<1>(c);
    const auto has_gas = m.quality > 0.0;
    const T layered = any(has_gas) ? balanced_layers(m, interfacial_ratio).friction : T(0.0);
    return every(has_gas) ? layered : select(has_gas, layered, liquid_gradient(m, m.mass_flux));
  }
};

}  // namespace dptrain::friction

#pragma once  // Released: add to it, but remove and reshape nothing.

// Single-phase wall laws. Every friction factor here is Darcy's.

#include "closure/constants.hpp"
#include "closure/mixture.hpp"

namespace dptrain {

inline constexpr double laminar_reynolds = 2000;
inline constexpr double turbulent_reynolds = 4000;

/// 0 in laminar flow and 1 in turbulent flow.
template <class T>
T turbulence(const T& reynolds) {
  return smooth_step(reynolds, laminar_reynolds, turbulent_reynolds);
}

/// Joins a law for turbulent flow, called with the Reynolds number, to the laminar 64/Re.
template <class T, class Law>
T joined_to_laminar(const T& reynolds, Law turbulent) {
  return blend(turbulence(reynolds), 64.0 / reynolds,
               turbulent(at_least(reynolds, laminar_reynolds)));
}

namespace wall {

inline constexpr std::string_view joined = "Blended into 64/Re between Re 2000 and 4000.";

struct Churchill {
  static Model describe() {
    return {.name = "churchill",
            .equation =
                "f = 8 [(8/Re)¹² + (A + B)^−1.5]^(1/12), A = [2.457 ln((7/Re)^0.9 + 0.27 e/D)]¹⁶, "
                "B = (37530/Re)¹⁶",
            .source = "Churchill (1977)",
            .validity = {{"relative_roughness", {0, 0.05}}}};
  }
  template <class T>
  static T darcy(const T& reynolds, const T& relative_roughness, const Constants& /*unused*/) {
    const auto fourth = [](const T& x) { return square(square(x)); };
    const T inverse = 1.0 / reynolds;
    T logarithm = 0.9 * log(7.0 * inverse);
    if (any(relative_roughness > 0.0)) logarithm = log(exp(logarithm) + 0.27 * relative_roughness);
    const T sum = fourth(fourth(2.457 * logarithm)) + fourth(fourth(37530.0 * inverse));
    const T laminar = fourth(8.0 * inverse);
    // The bracket is sum^−1.5 (1 + rest). In turbulent flow a short series gives its root to
    // rounding.
    const T root = sqrt(sum);
    const T rest = laminar * square(laminar) * sum * root;
    const T factor = any(rest > 1e-5) ? power(1.0 + rest, 1.0 / 12)
                                      : 1.0 + rest * (1.0 / 12 - 11.0 / 288 * rest);
    return 8.0 * factor / sqrt(sqrt(root));
  }
};

struct Haaland {
  static Model describe() {
    return {.name = "haaland",
            .equation = "1/√f = −1.8 log₁₀[(e/3.7D)^1.11 + 6.9/Re]",
            .source = "Haaland (1983)",
            .validity = {{"relative_roughness", {0, 0.05}}, {"reynolds", {0, 1e8}}},
            .notes = joined};
  }
  template <class T>
  static T inverse_root(const T& reynolds, const T& relative_roughness) {
    return (-1.8 / std::numbers::ln10) *
           log(power(at_least(relative_roughness / 3.7, tiny), 1.11) + 6.9 / reynolds);
  }
  template <class T>
  static T darcy(const T& reynolds, const T& relative_roughness, const Constants& /*unused*/) {
    return joined_to_laminar(
        reynolds, [&](const T& re) { return 1.0 / square(inverse_root(re, relative_roughness)); });
  }
};

struct Colebrook {
  static Model describe() {
    return {.name = "colebrook",
            .equation = "1/√f = −2 log₁₀[e/3.7D + 2.51/(Re √f)]",
            .source = "Colebrook (1939)",
            .validity = {{"relative_roughness", {0, 0.05}}},
            .notes = joined};
  }
  template <class T>
  static T darcy(const T& reynolds, const T& relative_roughness, const Constants& /*unused*/) {
    return joined_to_laminar(reynolds, [&](const T& re) {
      // Haaland's value is within 2 %, so three Newton steps reach rounding error.
      constexpr double scale = 2 / std::numbers::ln10;
      const T viscous = 2.51 / re;
      T y = Haaland::inverse_root(re, relative_roughness);
      for (int step = 0; step < 3; ++step) {
        const T argument = relative_roughness / 3.7 + viscous * y;
        y = y - (y + scale * log(argument)) / (1.0 + scale * viscous / argument);
      }
      return 1.0 / square(y);
    });
  }
};

struct Blasius {
  static Model describe() {
    return {.name = "blasius",
            .equation = "f = coefficient · Re^−exponent",
            .source = "Blasius (1913)",
            .constants = {{.name = "coefficient", .fallback = 0.3164, .allowed = positive},
                          {.name = "exponent", .fallback = 0.25, .allowed = fraction}},
            .validity = {{"relative_roughness", {0, 0}}, {"reynolds", {0, 2e5}}},
            .notes = joined};
  }
  template <class T>
  static T darcy(const T& reynolds, const T& /*relative_roughness*/, const Constants& c) {
    return joined_to_laminar(reynolds, [&](const T& re) {
      const auto [coefficient, exponent] = leading<2>(c);
      return coefficient * power(re, -exponent);
    });
  }
};

}  // namespace wall

using WallModels = ModelList<wall::Churchill, wall::Colebrook, wall::Haaland, wall::Blasius>;

template <class T>
[[gnu::noinline, gnu::flatten]] T darcy_friction(const Choice& law, const T& reynolds,
                                                 const T& relative_roughness) {
  T factor{};
  WallModels::visit<T>(
      law, [&](auto model) { factor = model.darcy(reynolds, relative_roughness, law.constants); });
  return factor;
}

/// Darcy's f times the mass flux G, given f as a function of the Reynolds number. Unlike f alone,
/// the product is finite at rest: f·Re is constant in creeping flow.
template <class T, class Law>
T darcy_times_flux(const T& mass_flux, const T& viscosity, const T& diameter, Law darcy) {
  const T unit_flux = viscosity / diameter;
  const T reynolds = at_least(mass_flux / unit_flux, 10.0);
  return darcy(reynolds) * reynolds * unit_flux;
}

/// The same, from the mixture's wall law.
template <class T>
T wall_resistance(const Mixture<T>& m, const T& mass_flux, const T& viscosity, const T& diameter) {
  const T relative_roughness =
      any(m.roughness > 0.0) ? at_most(m.roughness / diameter, 0.5) : T(0.0);
  return darcy_times_flux(mass_flux, viscosity, diameter, [&](const T& reynolds) {
    return darcy_friction(*m.wall, reynolds, relative_roughness);
  });
}

/// The frictional gradient of the gas, if it filled the pipe at this mass flux.
template <class T>
T gas_gradient(const Mixture<T>& m, const T& mass_flux) {
  return wall_resistance(m, mass_flux, m.gas_viscosity, m.diameter) * mass_flux /
         (2.0 * m.gas_density * m.diameter);
}

/// Likewise for the liquid.
template <class T>
T liquid_gradient(const Mixture<T>& m, const T& mass_flux) {
  return wall_resistance(m, mass_flux, T(m.liquid_viscosity), m.diameter) * mass_flux /
         (2.0 * m.liquid_density * m.diameter);
}

}  // namespace dptrain

#pragma once  // Released: add to it, but remove and reshape nothing.

// Closures that choose among the others by flow pattern. Their own constants are published ones,
// but for the widths of the blends.

#include "closure/friction/two_phase.hpp"
#include "closure/slip/algebraic.hpp"
#include "closure/slip/flowing.hpp"

namespace dptrain {

/// The one width of every blend between patterns, as a factor either side of the limit.
inline constexpr double blend_width = 1.5;

/// 0 well below a ratio of 1, and 1 well above it.
template <class T>
T beyond(const T& ratio) {
  return smooth_step(log(ratio), -log(blend_width), log(blend_width));
}

/// 1 well inside Taitel and Dukler's stratified region, and 0 well outside it. A pipe that rises by
/// a degree holds a layer only by the balance's jumping root, so it counts as outside.
template <class T>
T stratified_share(const Mixture<T>& m, const Layers<T>& layers) {
  const Plain<T> flat = (1.0 - smooth_step(m.sine, 0, sin(degree))) *
                        smooth_step(m.sine, -sin(60 * degree), -sin(30 * degree));
  return flat * (1.0 - beyond(wave_growth(m, layers))) * smooth_step(m.gas_fraction(), 0, 0.05);
}

/// A quick test that spares most flows the balance of their layers.
template <class T>
MaskOf<T> may_be_stratified(const Mixture<T>& m) {
  const MaskOf<T> is_candidate = !(m.sine > sin(degree)) && m.quality > 0.0;
  return is_candidate &&
         !waves_surely_grow(without_slopes<Plain<T>>(m), 1, blend_width, is_candidate);
}

namespace slip {

struct Recommended : Kinked {
  // Old names, for the table in elements/closures.cpp.
  static std::string_view in_element(std::string_view type);
  static std::string_view algebraic_in(std::string_view type);

  static Model describe() {
    return {
        .name = "recommended",
        .equation =
            "In a pipe: taitel_dukler where the flow is stratified, armand where it rises "
            "steeply and outruns its bubbles, and rouhani_axelsson otherwise. In a Venturi, cone "
            "or nozzle, and in an orifice in wet gas: developing. In a mixer or expansion: "
            "homogeneous. Elsewhere: simpson",
        .source = "A choice among the models of this catalogue",
        .inputs = {"mass_flux", "diameter", "liquid_density", "liquid_viscosity", "gas_viscosity",
                   "surface_tension"},
        .notes =
            "ln S is blended over a factor of 1.5 either side of each limit, and over slopes "
            "of 60° to 80°. Liquid outruns its bubbles above j_l = (g σ Δρ/ρ_l²)^¼. "
            "An orifice goes over to simpson as X rises from 0.3 to 1, or as its jet nears sonic. "
            "At a sharp edge whose jet widens, ln S fades to 0 as a jet of dense gas turns sonic. "
            "A level Venturi in wet gas loses at least what ISO/TR 11583 gives. A meter that "
            "follows a correlation finds its choking with simpson, or chisholm_quarter in a cone. "
            "Downhill, the head that the slip recovers is limited, so that the flow "
            "dissipates at least the work of wall friction on its slower phase."};
  }
  template <class T>
  static T ratio(const Mixture<T>& m, const Constants& /*unused*/) {
    T mixed = log(RouhaniAxelsson::ratio(m, RouhaniAxelsson::published));
    const Plain<T> steep = smooth_step(m.sine, sin(60 * degree), sin(80 * degree));
    if (any(steep > 0.0)) {
      const T swept = steep * beyond(m.superficial_liquid_velocity() / bubble_velocity(m));
      mixed = blend(swept, mixed, log(Armand::ratio(m, Armand::published)));
    }
    const MaskOf<T> layered = may_be_stratified(m);
    if (!any(layered)) return exp(mixed);
    const Layers<T> layers = balanced_layers(m, 1);
    const T separate = log(layers.gas_velocity / layers.liquid_velocity);
    return exp(select(layered, blend(stratified_share(m, layers), mixed, separate), mixed));
  }
};

}  // namespace slip

namespace friction {

struct Recommended : Kinked {
  static std::string_view in_element(std::string_view type);  // an old name, likewise

  static Model describe() {
    return {.name = "recommended",
            .equation =
                "In a pipe: taitel_dukler where the flow is stratified, muller_steinhagen_heck "
                "where it is annular, and homogeneous otherwise. In any other element: homogeneous",
            .source = "A choice among the models of this catalogue",
            .inputs = {"surface_tension"},
            .notes =
                "Annular flow starts at Taitel, Barnea and Dukler's j_g √ρ_g/(g σ Δρ)^¼ = 3.1. The "
                "blends are as wide as those of the slip of the same name."};
  }
  template <class T>
  static T gradient(const Mixture<T>& m, const Constants& none) {
    constexpr double annular_kutateladze = 3.1;
    const T kutateladze = m.superficial_gas_velocity() * sqrt(m.gas_density / m.liquid_density) /
                          slip::bubble_velocity(m);
    const T annular = beyond(kutateladze / annular_kutateladze);
    T mixed = homogeneous_gradient(m, Homogeneous::resistance(m, none));
    if (any(annular > 0.0)) mixed = blend(annular, mixed, MullerSteinhagenHeck::gradient(m, none));
    const MaskOf<T> layered = may_be_stratified(m);
    if (!any(layered)) return mixed;
    const Layers<T> layers = balanced_layers(m, 1);
    return select(layered, blend(stratified_share(m, layers), mixed, layers.friction), mixed);
  }
};

}  // namespace friction
}  // namespace dptrain

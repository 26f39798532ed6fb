#pragma once

// Closures that choose among the others by flow pattern. Every constant is a published one, but for
// the widths of the blends.

#include "closure/friction_models.hpp"
#include "closure/slip_flowing.hpp"

namespace dptrain {

/// 1 well inside Taitel and Dukler's stratified region, and 0 well outside it. A pipe that rises by
/// a degree holds a layer only by the balance's jumping root, so it counts as outside.
template <class T>
T stratified_share(const Mixture<T>& m, const Layers<T>& layers) {
  const double flat = (1 - smooth_step(m.sine, 0, sin(degree))) * smooth_step(m.sine, -sin(60 * degree), -sin(30 * degree));
  return flat * (1.0 - smooth_step(log(wave_growth(m, layers)), -log(1.5), log(1.5))) * smooth_step(m.gas_fraction(), 0, 0.05);
}

namespace slip {

struct Recommended {
  static constexpr bool scalar_only = true;
  /// What it is in every element but a pipe, where the flow has no length in which to develop.
  static constexpr std::string_view elsewhere = "simpson";
  static Model describe() {
    return {.name = "recommended",
            .equation = "In a pipe: taitel_dukler where the flow is stratified, drift_flux where it is bubbly and steeply upward, and woldesemayat_ghajar otherwise. In any other element: simpson",
            .source = "A choice among the models of this catalogue",
            .inputs = {"mass_flux", "diameter", "liquid_density", "liquid_viscosity", "gas_viscosity", "surface_tension", "pressure"},
            .notes = "ln S is blended over a factor of 1.5 either side of the limit of stratified flow, and over voids of 0.25 to 0.5 for bubbly flow. `\"model\": \"recommended\"` selects this and the friction of the same name."};
  }
  template <class T>
  static T ratio(const Mixture<T>& m, const Constants& none) {
    const T drift = DriftFlux::ratio(m, {1.2, 1.53});
    const T bubbly = smooth_step(m.sine, sin(60 * degree), sin(80 * degree)) * (1.0 - smooth_step(m.void_fraction(drift), 0.25, 0.5));
    const T mixed = blend(bubbly, log(WoldesemayatGhajar::ratio(m, none)), log(drift));
    if (m.sine > sin(degree)) return exp(mixed);
    const Layers<T> layers = balanced_layers(m, 1);
    return exp(blend(stratified_share(m, layers), mixed, log(layers.gas_velocity / layers.liquid_velocity)));
  }
};

}  // namespace slip

namespace friction {

struct Recommended {
  static constexpr bool scalar_only = true;
  static constexpr std::string_view elsewhere = "homogeneous";
  static Model describe() {
    return {.name = "recommended",
            .equation = "In a pipe: taitel_dukler where the flow is stratified, and muller_steinhagen_heck otherwise. In any other element: homogeneous",
            .source = "A choice among the models of this catalogue", .notes = "The blend is that of the slip of the same name."};
  }
  template <class T>
  static T gradient(const Mixture<T>& m, const Constants& none) {
    const T mixed = MullerSteinhagenHeck::gradient(m, none);
    if (m.sine > sin(degree)) return mixed;
    const Layers<T> layers = balanced_layers(m, 1);
    return blend(stratified_share(m, layers), mixed, layers.friction);
  }
};

}  // namespace friction
}  // namespace dptrain

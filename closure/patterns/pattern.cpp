#include "closure/patterns/pattern.hpp"

#include "closure/slip/flowing.hpp"

namespace dptrain {
namespace {

double fanning(const Mixture<double>& m, double density, double velocity, double viscosity) {
  return wall_resistance(m, density * velocity, viscosity, m.diameter) / (4 * density * velocity);
}

/// Turbulence breaks the gas into bubbles too small to coalesce or to float to the top.
bool disperses(const Mixture<double>& m) {
  const double gas_fraction = m.gas_fraction();
  if (gas_fraction > 0.52) return false;
  const double velocity = m.mass_flux * m.homogeneous_volume();
  const double f = fanning(m, m.liquid_density, velocity, m.liquid_viscosity);
  const double dissipation = 2 * f * power(velocity, 3) / m.diameter;
  const double largest = (0.725 + 4.15 * sqrt(gas_fraction)) *
                         power(m.surface_tension / m.liquid_density, 0.6) *
                         power(dissipation, -0.4);
  const double deforms = 2 * sqrt(0.4 * m.surface_tension / (m.buoyant_density() * gravity));
  const double floats = 0.375 * m.liquid_density / m.buoyant_density() * f * square(velocity) /
                        (gravity * at_least(m.cosine(), tiny));
  return largest < std::min(deforms, floats);
}

/// A film on the wall is stable, and thin enough not to bridge the core.
bool holds_film(const Mixture<double>& m) {
  const double gas = gas_gradient(m, m.mass_flux * m.quality);
  const double x2 = liquid_gradient(m, m.mass_flux * (1 - m.quality)) / gas;
  const double y = m.buoyant_density() * gravity * m.sine / gas;
  constexpr double bridging_holdup = 0.24;
  constexpr int steps = 200;
  for (int step = 1; step <= steps; ++step) {
    const double h = bridging_holdup * square(static_cast<double>(step) / steps);
    if ((1 + 75 * h) / (power(1 - h, 2.5) * h) - x2 / power(h, 3) >= y) {
      return y < (2 - 1.5 * h) * x2 / (power(h, 3) * (1 - 1.5 * h));
    }
  }
  return false;
}

/// Bubbles rise more slowly than slugs, stay off the upper wall, and are too sparse to coalesce.
bool stays_bubbly(const Mixture<double>& m) {
  const double rise = 1.53 * slip::bubble_velocity(m);
  constexpr double lift = 0.8;
  constexpr double distortion = 1.3;
  constexpr double bubble_diameter = 0.007;
  const bool wide =
      m.diameter > 19 * sqrt(m.buoyant_density() * m.surface_tension / gravity) / m.liquid_density;
  const bool steep =
      m.sine > 0 && m.cosine() / square(m.sine) < 0.75 * cos(pi / 4) * square(rise) / gravity *
                                                      lift * square(distortion) / bubble_diameter;
  return wide && steep &&
         m.superficial_liquid_velocity() > 3 * m.superficial_gas_velocity() - 0.75 * rise * m.sine;
}

Pattern stratified_pattern(const Mixture<double>& m, const Layers<double>& layers) {
  const double f = fanning(m, m.liquid_density, layers.liquid_velocity, m.liquid_viscosity);
  if (m.sine < 0 &&
      square(layers.liquid_velocity) > gravity * m.diameter * (1 - layers.level) * m.cosine() / f) {
    return Pattern::annular;  // a steep, fast layer throws drops onto the upper wall
  }
  constexpr double sheltering = 0.01;
  const bool wind_waves = square(layers.gas_velocity) * sheltering * m.liquid_density *
                              m.gas_density * layers.liquid_velocity >=
                          4 * m.liquid_viscosity * m.buoyant_density() * gravity * m.cosine();
  const bool gravity_waves =
      m.sine < 0 && layers.liquid_velocity > 1.5 * sqrt(gravity * layers.level * m.diameter);
  return wind_waves || gravity_waves ? Pattern::stratified_wavy : Pattern::stratified_smooth;
}

/// Taitel and Dukler's choice among the patterns that are not stratified.
Pattern near_level_pattern(const Mixture<double>& m, const Layers<double>& layers) {
  if (layers.level < 0.35) return Pattern::annular;
  const double f = fanning(m, m.liquid_density, layers.liquid_velocity, m.liquid_viscosity);
  const double buoyancy = pi * layers.void_fraction * m.diameter / layers.interface_width *
                          gravity * m.cosine() * m.buoyant_density() / m.liquid_density;
  return f * square(layers.liquid_velocity) > buoyancy ? Pattern::dispersed_bubble
                                                       : Pattern::intermittent;
}

}  // namespace

std::string_view name_of(Pattern pattern) {
  constexpr std::array<std::string_view, 9> names{
      "unknown",      "liquid",  "gas",    "stratified_smooth", "stratified_wavy",
      "intermittent", "annular", "bubble", "dispersed_bubble"};
  return names.at(static_cast<std::size_t>(pattern));
}

Pattern flow_pattern(const Mixture<double>& m) {
  if (m.quality == 0) return Pattern::liquid;
  if (m.quality == 1) return Pattern::gas;
  const bool near_level = abs(m.sine) <= sin(10.001 * degree);
  const bool has_tension = !std::isnan(m.surface_tension);
  if (m.mass_flux == 0 || !(has_tension || near_level)) return Pattern::unknown;
  if (has_tension && disperses(m)) return Pattern::dispersed_bubble;
  const Layers<double> layers = balanced_layers(m, 1);
  if (wave_growth(m, layers) < 1) return stratified_pattern(m, layers);
  if (!has_tension) return near_level_pattern(m, layers);
  if (holds_film(m)) return Pattern::annular;
  return stays_bubbly(m) ? Pattern::bubble : Pattern::intermittent;
}

}  // namespace dptrain

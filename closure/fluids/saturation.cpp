#include "closure/fluids/saturation.hpp"

#include <algorithm>

#include "base/root_search.hpp"
#include "closure/fluids/water.hpp"

namespace dptrain {
namespace {

/// Between the pressures through which the power laws pass. A wider step would serve a deep flash
/// better, and the critical flow worse.
constexpr double fitted_ratio = 0.6;

template <class F>
std::vector<double> each_of(std::vector<double> values, F f) {
  std::ranges::transform(values, values.begin(), f);
  return values;
}

/// y = base + swelling r^exponent, through values at r = 1, `ratio` and its square.
VapourVolume<double> power_law(const std::array<double, 3>& y, double ratio) {
  // A share that has all but stopped growing, next to the critical point, is held to a cube.
  constexpr double steepest = 3;
  const double growth = at_least((y[2] - y[1]) / (y[1] - y[0]), power(ratio, steepest));
  const double swelling = (y[1] - y[0]) / (growth - 1);
  return {y[0] - swelling, swelling, log(growth) / log(ratio)};
}

SaturationColumns water_columns() {
  constexpr int coldest = 250;
  constexpr int hottest = 640;
  SaturationColumns columns;
  for (int kelvin = coldest; kelvin <= hottest; kelvin += 2) {
    const double t = kelvin;
    const water::Saturated state = water::saturated(t);
    columns.temperature.push_back(t);
    columns.pressure.push_back(water::vapour_pressure(t));
    columns.liquid_density.push_back(state.liquid_density);
    columns.vapour_density.push_back(state.vapour_density);
    columns.liquid_entropy.push_back(state.liquid_entropy);
    columns.vapour_entropy.push_back(state.vapour_entropy);
    columns.viscosity.push_back(water::hot_viscosity(t));
    columns.surface_tension.push_back(water::surface_tension(t));
  }
  return columns;
}

}  // namespace

Saturation::Saturation(const SaturationColumns& columns)
    : critical_pressure_(columns.critical_pressure) {
  const auto curve = [&](std::vector<double> values) {
    values.resize(columns.temperature.size(), not_a_number);
    return Curve(columns.temperature, std::move(values));
  };
  const auto logarithm = [](double x) { return log(x); };
  ln_pressure_ = curve(each_of(columns.pressure, logarithm));
  temperature_ = Curve(each_of(columns.pressure, logarithm), columns.temperature);
  liquid_volume_ = curve(each_of(columns.liquid_density, [](double rho) { return 1 / rho; }));
  ln_vapour_density_ = curve(each_of(columns.vapour_density, logarithm));
  liquid_entropy_ = curve(columns.liquid_entropy);
  vapour_entropy_ = curve(columns.vapour_entropy);
  viscosity_ = curve(columns.viscosity);
  surface_tension_ = curve(columns.surface_tension);
  // By Maxwell's relation it is ∂v/∂s at constant pressure, which is nearly that along the curve.
  warming_ = curve(each_of(columns.temperature, [&](double t) {
    return liquid_volume_.slope(t) / liquid_entropy_.slope(t);
  }));

  std::array<std::vector<double>, 5> laws;
  for (const double row : columns.temperature) {
    // The first row has nothing below it, and the next few have less than the usual steps.
    const double onset = std::max(row, columns.temperature[1]);
    const double ratio = at_least(sqrt(columns.pressure.front() / pressure(onset)), fitted_ratio);
    std::array<double, 3> shares{};
    std::array<double, 3> volumes{};
    std::array<double, 3> liquid_volumes{};
    for (std::size_t i = 0; i < shares.size(); ++i) {
      const double t = temperature(pressure(onset) * power(ratio, static_cast<double>(i)));
      shares.at(i) = (liquid_entropy_(onset) - liquid_entropy_(t)) * t / latent_heat(t);
      volumes.at(i) = vapour_density(onset) / vapour_density(t);
      liquid_volumes.at(i) = (1 - shares.at(i)) * liquid_volume_(t);
    }
    const VapourVolume<double> share = power_law(shares, ratio);
    const VapourVolume<double> volume = power_law(volumes, ratio);
    const std::array found{-share.swelling, share.exponent,
                           (liquid_volumes[0] - liquid_volumes[1]) / shares[1], volume.base,
                           volume.exponent};
    for (std::size_t k = 0; k < laws.size(); ++k) laws.at(k).push_back(found.at(k));
  }
  const std::array fitted{&amount_, &exponent_, &lost_volume_, &base_share_, &vapour_exponent_};
  for (std::size_t k = 0; k < laws.size(); ++k) *fitted.at(k) = curve(laws.at(k));
}

const std::shared_ptr<const Saturation>& Saturation::water() {
  static const auto table = std::make_shared<const Saturation>(water_columns());
  return table;
}

double Saturation::onset_temperature(double pressure, double temperature) const {
  constexpr double resolution = 1e-9;  // K
  const auto [coldest, hottest] = temperatures();
  const double start = between(temperature, coldest, hottest);
  if (!(pressure > this->pressure(start))) return this->temperature(pressure);
  const auto excess = [&](double t) {
    return t + warming_(t) * (pressure - this->pressure(t)) - temperature;
  };
  return rising_root(
      RootSearch<double>(coldest, hottest, start, 1), excess, [](double) { return resolution; },
      true);
}

LiquidProperties Saturation::liquid(double pressure, double temperature) const {
  const bool is_liquid = pressure > this->pressure(temperature);
  const double onset = is_liquid ? onset_temperature(pressure, temperature) : temperature;
  return {.density = 1 / liquid_volume_(onset),
          .viscosity = viscosity_(onset),
          .surface_tension = surface_tension_(temperature),
          .heat_capacity = onset * liquid_entropy_.slope(onset),
          .vapour_pressure = this->pressure(temperature)};
}

Boiling Saturation::boiling(double pressure, double temperature) const {
  const double t = onset_temperature(pressure, temperature);
  const double onset =
      pressure > this->pressure(temperature) ? at_most(this->pressure(t), pressure) : pressure;
  const double volume = 1 / vapour_density(t);
  const double base = volume * base_share_(t);
  return {{.onset = onset,
           .amount = amount_(t),
           .exponent = exponent_(t),
           .reference = onset,
           .volume = lost_volume_(t)},
          {base, volume - base, vapour_exponent_(t)}};
}

Boiling omega_boiling(const LiquidProperties& liquid, double temperature, double latent_heat,
                      double vapour_density) {
  const double gain = 1 / vapour_density - 1 / liquid.density;
  const double onset = liquid.vapour_pressure;
  return {{.onset = onset,
           .amount = liquid.heat_capacity * temperature * gain * onset / square(latent_heat),
           .reference = onset,
           .volume = 1 / liquid.density},
          {1 / liquid.density, gain, -1}};
}

}  // namespace dptrain

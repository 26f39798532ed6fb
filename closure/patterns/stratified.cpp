#include "closure/patterns/stratified.hpp"

#include "base/roots.hpp"

namespace dptrain {
namespace {

constexpr double thinnest = 1e-7;  // of either layer, as a wetted half-angle

}  // namespace

double balanced_angle(const Mixture<double>& m, double interfacial_ratio) {
  // The imbalance has a pole at each end, which the logarithm tames.
  const auto imbalance = [&](double angle) {
    return std::asinh(Layers(m, angle, interfacial_ratio).imbalance);
  };
  double low = thinnest;
  if (!(imbalance(low) < 0)) return low;
  const int steps = m.sine > 0 ? 32 : 2;
  for (int step = 1; step <= steps; ++step) {
    const double high = (pi - thinnest) * step / steps;
    if (imbalance(high) > 0) return bracketed_root(imbalance, {low, high});
    low = high;
  }
  return low;
}

bool waves_surely_grow(const Mixture<double>& m, double interfacial_ratio, double growth) {
  // Waves grow faster on a deeper layer, so any layer thinner than the balanced one gives a bound.
  // Upward flow can have several balanced ones.
  Interval angles{0, pi};
  for (int halving = 0; halving < 4 && m.sine <= 0; ++halving) {
    const double angle = 0.5 * (angles.low + angles.high);
    const Layers<double> layers(m, angle, interfacial_ratio);
    const bool is_thinner = layers.imbalance < 0;
    if (is_thinner == (wave_growth(m, layers) > growth)) return is_thinner;
    (is_thinner ? angles.low : angles.high) = angle;
  }
  return false;
}

Layers<Dual<double>> balanced_layers(const Mixture<Dual<double>>& m, double interfacial_ratio) {
  using D = Dual<double>;
  const double angle = balanced_angle(without_slopes<double>(m), interfacial_ratio);
  double slope = 0;
  if (angle > thinnest && angle < pi - 2 * thinnest) {
    slope = -Layers(m, D(angle), interfacial_ratio).imbalance.slope /
            Layers(without_slopes<D>(m), variable(angle), interfacial_ratio).imbalance.slope;
  }
  return {m, D(angle, slope), interfacial_ratio};
}

}  // namespace dptrain

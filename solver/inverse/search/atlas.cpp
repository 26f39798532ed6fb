#include "solver/inverse/search/atlas.hpp"

#include "solver/map/map.hpp"

namespace dptrain::inverse {
namespace {

constexpr int rate_count = 128;

}  // namespace

Atlas::Atlas(MeterModel& model, std::span<const double> settings,
             const std::vector<double>& compositions)
    : settings_(settings.begin(), settings.end()) {
  const Interval flows = model.mass_flows();
  const bool bounded = std::isfinite(flows.high) && flows.high > 0;
  const double highest = bounded ? log(flows.high) + 0.5 * compositions.back() + 0.5 : 0;
  std::vector<double> points;
  const auto add = [&](double rate, double composition) {
    points.insert(points.end(), settings.begin(), settings.end());
    points.insert(points.end(),
                  {exp(rate - 0.5 * composition), model.gas_fraction_at(composition)});
  };
  for (const double composition : compositions) add(highest, composition);
  const std::vector<double> critical = critical_flows(model.sweep(), points, settings.size() + 2,
                                                      settings.size(), 1e-3, bounded ? 1 : 1e6);

  points.clear();
  for (std::size_t k = 0; k < compositions.size(); ++k) {
    Curve& curve = curves_.emplace_back();
    curve.composition = compositions[k];
    curve.top = log(critical[k]) + 0.5 * curve.composition;
    curve.chokes = !bounded || curve.top < highest - 1e-9;
    const double lowest = log(flows.low) + 0.5 * compositions.front() - 0.5;
    curve.spacing = sqrt(between(curve.top - lowest, 1, 8)) / (rate_count - 1);
    for (int i = 0; i < rate_count; ++i)
      add(curve.top - square(curve.spacing * i), curve.composition);
  }
  const SweepResults& results = model.sweep().evaluate(points);
  for (std::size_t k = 0; k < curves_.size(); ++k) {
    curves_[k].readings = Eigen::Map<const Eigen::MatrixXd>(
        results.readings_at(k * rate_count).data(), static_cast<Eigen::Index>(results.sensor_count),
        rate_count);
    curves_[k].usable = curves_[k].readings.allFinite();
  }
}

bool Atlas::fit(const Curve& curve, const Row& row, double& place, Descent& best) {
  const Eigen::Index sensors = row.readings.size();
  Residuals slopes(sensors);
  best.remainder.resize(sensors);
  for (int iteration = 0; iteration < 60; ++iteration) {
    // The cubic through the four nearest rates, from forward differences.
    const int first = std::clamp(static_cast<int>(place) - 1, 0, rate_count - 4);
    const double x = place - first;
    double gradient = 0;
    double curvature = tiny;
    for (Eigen::Index i = 0; i < sensors; ++i) {
      const auto y = [&](int k) { return curve.readings(i, first + k); };
      const double one = y(1) - y(0);
      const double two = 0.5 * (y(2) - y(1) - one);
      const double three = (y(3) - y(0) - 3 * (y(2) - y(1))) * (1.0 / 6);
      best.remainder[i] =
          row.weights[i] * (y(0) + x * (one + (x - 1) * (two + (x - 2) * three)) - row.readings[i]);
      slopes[i] = row.weights[i] * (one + (2 * x - 1) * two + (x * (3 * x - 6) + 2) * three);
      gradient += slopes[i] * best.remainder[i];
      curvature += square(slopes[i]);
    }
    const double step = between(-gradient / curvature, -16, 16);
    const bool settled = abs(step) < 0.02;
    if (settled || (place == 0 && step < 0)) {
      if (settled) best.remainder += step * slopes;
      if (settled) place = between(place + step, 0, rate_count - 1);
      best.outcome = settled ? Outcome::settled : Outcome::blocked;
      return settled || curve.chokes;
    }
    if (place == rate_count - 1 && step > 0) return false;
    place = between(place + step, 0, rate_count - 1);
  }
  return false;
}

bool Atlas::scan(const Row& row, std::vector<Descent>& profile) const {
  profile.resize(curves_.size());
  std::array<double, 2> rates{};  // at the last two compositions
  for (std::size_t k = 0; k < curves_.size(); ++k) {
    const Curve& curve = curves_[k];
    const double expected = k > 1 ? 2 * rates[1] - rates[0] : rates[1];
    double place = k > 0 ? between(sqrt(at_least(curve.top - expected, 0.0)) / curve.spacing, 0,
                                   rate_count - 1)
                         : 0.5 * rate_count;
    Descent& node = profile[k];
    if (!curve.usable || !fit(curve, row, place, node)) return false;
    rates = {rates[1], curve.top - square(curve.spacing * place)};
    node.row = &row;
    node.unknowns = Eigen::Vector2d(rates[1], curve.composition);
  }
  return true;
}

}  // namespace dptrain::inverse

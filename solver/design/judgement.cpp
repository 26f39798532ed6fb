#include "solver/design/judgement.hpp"

#include <algorithm>
#include <map>

namespace dptrain {
namespace {

/// What a flow that cannot be measured counts as in a mean, over the target.
constexpr double blind_ratio = 1e4;
/// A second transmitter must take this share off the error, and the whole of the loss this much.
constexpr double low_range_charge = 0.1;
constexpr double loss_charge = 0.02;
constexpr std::size_t rank_of_misses = 100;

template <class Value>
Extent extent_of(const Forecast& forecast, Value value) {
  std::vector<std::pair<double, double>> values;
  values.reserve(forecast.points.size());
  for (const ForecastPoint& point : forecast.points)
    values.emplace_back(std::fmin(value(point), infinity), point.weight);
  std::ranges::sort(values);
  auto middle = values.begin();
  for (double below = middle->second; below < 0.5;) below += (++middle)->second;
  return {middle->first, values.back().first};
}

}  // namespace

Judgement judge(const Forecast& forecast, Stage stage) {
  const auto extent = [&](auto error) {
    return extent_of(forecast, [&](const ForecastPoint& p) { return error(p.at(stage)); });
  };
  Judgement found{.stage = stage,
                  .liquid = extent([](const PointErrors& e) { return e.flows.liquid; }),
                  .gas = extent([](const PointErrors& e) { return e.flows.gas; }),
                  .mass_flow = extent([](const PointErrors& e) { return e.mass_flow; }),
                  .gas_fraction = extent([](const PointErrors& e) { return e.gas_fraction; }),
                  .worst_over_target =
                      extent([&](const PointErrors& e) { return e.over(forecast.target); }).worst,
                  .sensitivity = extent_of(forecast, [](const ForecastPoint& p) {
                                   return p.sensitivity;
                                 }).typical};
  double logarithms = 0;
  std::map<std::pair<Obstacle, ErrorSource>, double> blame;
  for (const ForecastPoint& point : forecast.points) {
    const PointErrors& errors = point.at(stage);
    const double ratio = std::fmin(errors.over(forecast.target), infinity);
    logarithms += point.weight * log(between(ratio, tiny, blind_ratio));
    found.pressure_loss = std::fmax(found.pressure_loss, point.pressure_loss);
    if (ratio <= 1) found.usable_share += point.weight;
    if (ratio > 1 || ratio == found.worst_over_target)
      blame[{errors.obstacle, errors.dominant_source}] += point.weight;
  }
  if (found.meets_target()) found.usable_share = 1;
  found.mean_over_target = exp(logarithms);
  std::tie(found.obstacle, found.dominant_source) =
      std::ranges::max_element(blame, {}, [](const auto& entry) { return entry.second; })->first;
  return found;
}

std::optional<Stage> first_to_meet(const Forecast& forecast) {
  for (const Stage stage : forecast.stages) {
    if (judge(forecast, stage).meets_target()) return stage;
  }
  return std::nullopt;
}

Merit merit_of(const Case& c, const Forecast& forecast) {
  const Judgement judged = judge(forecast);
  const auto low_ranges = static_cast<std::size_t>(std::ranges::count_if(
      c.sensors, [&](const Sensor& sensor) { return is_low_range(sensor, c.sensors); }));
  const double charge = (1 + low_range_charge * static_cast<double>(low_ranges)) *
                        (1 + loss_charge * judged.pressure_loss /
                                 value_or(c.sizing.limits, "pressure_loss", infinity));
  if (judged.meets_target()) return {low_ranges, charge * judged.worst_over_target};
  if (std::max(judged.liquid.worst, judged.gas.worst) < measurable_error)
    return {rank_of_misses, charge * judged.worst_over_target};
  return {rank_of_misses + 1, charge * judged.mean_over_target};
}

}  // namespace dptrain

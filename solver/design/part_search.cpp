#include "solver/design/part_search.hpp"

#include <algorithm>

#include "solver/design/sizing.hpp"

namespace dptrain {
namespace {

/// Each round keeps so many designs, and forecasts them at so many points along each axis.
constexpr std::array<std::pair<std::size_t, std::size_t>, 4> rounds{
    {{160, 2}, {32, 4}, {8, 7}, {4, forecast_points}}};
/// Of each case, to choose the one that is searched in full.
constexpr std::size_t sampled_designs = 17;

}  // namespace

std::vector<std::vector<double>> allowed_parts(const Case& c, Engine engine) {
  const std::vector<Axis>& lists = c.sizing.vary;
  std::vector<Parameter> inputs = parameters_of(c, lists);
  for (const Parameter& axis : parameters_of(c, c.envelope)) inputs.push_back(axis);
  // The highest rate with each end of the other axis, and then those flows at their critical limit.
  const double margin = 1 / limit_on(c.sizing, "critical_fraction");
  const double other_margin = inputs.back().is_composition() ? 1 : margin;
  const double top = c.envelope[0].range.high;
  const auto [low, high] = c.envelope[1].range;
  const std::array<std::array<double, 2>, 4> flows{{{top, low},
                                                    {top, high},
                                                    {margin * top, other_margin * low},
                                                    {margin * top, other_margin * high}}};
  std::vector<double> points;
  for (std::size_t i = 0; i < point_count(lists); ++i) {
    const std::vector<double> parts = grid_points(lists, i, 1);
    for (const auto& flow : flows) {
      points.insert(points.end(), parts.begin(), parts.end());
      points.insert(points.end(), flow.begin(), flow.end());
    }
  }
  Sweep sweep(c, inputs, engine);
  sweep.skip_choked();
  const SweepResults& results = sweep.evaluate(points);
  const double most_loss = limit_on(c.sizing, "pressure_loss");
  const double most_length = limit_on(c.sizing, "length");
  std::vector<std::pair<double, std::vector<double>>> by_loss;
  for (std::size_t first = 0; first < results.points.size(); first += flows.size()) {
    const auto found = std::span(results.points).subspan(first, flows.size());
    const auto point = std::span(points).subspan(first * inputs.size(), inputs.size());
    const double loss = std::max(found[0].pressure_loss, found[1].pressure_loss);
    if (std::ranges::any_of(found, [](const PointResult& r) { return r.status != Status::ok; }) ||
        loss > most_loss ||
        (most_length > 0 && Rig(sweep.case_at(point)).taps.back().position > most_length))
      continue;
    by_loss.emplace_back(loss, std::vector(point.begin(), point.begin() + std::ssize(lists)));
  }
  std::ranges::sort(by_loss, std::greater());
  std::vector<std::vector<double>> allowed(by_loss.size());
  std::ranges::transform(by_loss, allowed.begin(),
                         [](const auto& design) { return design.second; });
  return allowed;
}

std::optional<ChosenParts> choose_parts(const std::vector<Case>& options,
                                        const Execution& execution) {
  std::vector<std::vector<std::vector<double>>> allowed(options.size());
  parallel_for(execution, options.size(),
               [&](std::size_t i) { allowed[i] = allowed_parts(options[i], execution.engine); });
  std::vector<ChosenParts> designs;
  const auto add = [&](std::size_t option, std::size_t most) {
    const std::size_t count = std::min(allowed[option].size(), rounds.front().first);
    for (std::size_t i = 0; i < std::min(most, count); ++i)
      designs.push_back({option, allowed[option][i * count / std::min(most, count)], {}, {}});
  };
  const auto rank = [&](std::size_t points) {
    parallel_for(execution, designs.size(), [&](std::size_t i) {
      ChosenParts& design = designs[i];
      Case c = options[design.option];
      const std::vector<Parameter> parameters = parameters_of(c, c.sizing.vary);
      for (std::size_t k = 0; k < parameters.size(); ++k) parameters[k].set(c, design.values[k]);
      const Detail detail = points < forecast_points ? Detail::rough : Detail::planned;
      FittedMeter fitted = fit_transmitters(std::move(c), points, detail, execution.engine);
      design.meter = std::move(fitted.meter);
      design.merit = fitted.merit;
    });
    std::ranges::stable_sort(designs, {}, &ChosenParts::merit);
  };
  for (std::size_t i = 0; i < options.size(); ++i) add(i, sampled_designs);
  if (designs.empty()) return std::nullopt;
  if (options.size() > 1) rank(2);
  const std::size_t best_option = designs.front().option;
  std::erase_if(designs, [&](const ChosenParts& design) { return design.option == best_option; });
  designs.resize(std::min(designs.size(), sampled_designs));
  add(best_option, rounds.front().first);
  for (std::size_t i = 0; i < rounds.size(); ++i) {
    if (i + 1 < rounds.size() && designs.size() <= rounds.at(i + 1).first) continue;
    rank(rounds.at(i).second);
    if (i + 1 < rounds.size()) designs.resize(rounds.at(i + 1).first);
  }
  designs.front().designs_tried = point_count(options[designs.front().option].sizing.vary);
  return designs.front();
}

}  // namespace dptrain

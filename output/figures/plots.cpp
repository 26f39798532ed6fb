// The map, resolution, parity and trade-off figures.

#include "output/figures/plots.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "base/error.hpp"
#include "solver/design/performance.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain {
namespace {

/// Where each distinct value of an axis is, from the lowest to the highest.
std::vector<std::size_t> rising_order(const Column& axis) {
  std::vector<std::size_t> order(axis.size());
  std::iota(order.begin(), order.end(), 0);
  const auto value = [&](std::size_t i) { return axis.numbers[i]; };
  std::ranges::sort(order, {}, value);
  order.erase(std::ranges::unique(order, {}, value).begin(), order.end());
  return order;
}

FigureAxis grid_axis(const Column& axis) {
  const std::vector<double>& v = axis.numbers;
  const bool geometric = v.size() > 2 && v[0] > 0 && abs(v[1] * v[1] / (v[0] * v[2]) - 1) < 1e-11;
  return {in_words(axis.name), axis.dimension, geometric};
}

/// A band over each stretch of a line that has no values.
Series gaps_in(const Series& line) {
  Series gaps{.legend = "choked, or no answer", .stroke = Stroke::area};
  const auto [low, high] = span_of(line.y);
  const std::size_t count = line.x.size();
  for (std::size_t first = 0, end = 0; first < count && low <= high; first = end + 1) {
    for (end = first; end < count && std::isnan(line.y[end]);) ++end;
    if (end == first) continue;
    const double left = line.x[first == 0 ? 0 : first - 1];
    const double right = line.x[std::min(end, count - 1)];
    gaps.x.insert(gaps.x.end(), {left, right, right, left, not_a_number});
    gaps.y.insert(gaps.y.end(), {low, low, high, high, not_a_number});
  }
  return gaps;
}

/// Along the first axis, and with a second one shaded. A listed axis may be in any order.
Panel grid_panel(const Frame& axes, const FigureAxis& scale, const std::vector<double>& values) {
  if (axes.empty()) throw InputError("map", "needs an axis with two points or more");
  const std::vector<std::size_t> across = rising_order(axes[0]);
  const Column x = select_rows({axes[0]}, across).front();
  if (axes.size() == 1) {
    Series line{"", "", scale.categories.empty() ? Stroke::bold : Stroke::points, Ink::blue};
    for (const std::size_t i : across) line.add(axes[0].numbers[i], values[i]);
    Panel panel{grid_axis(x), scale, {line}};
    if (Series gaps = gaps_in(line); !gaps.x.empty()) panel.series.push_back(std::move(gaps));
    return panel;
  }
  const std::vector<std::size_t> up = rising_order(axes[1]);
  const Column y = select_rows({axes[1]}, up).front();
  if (across.size() < 2 || up.size() < 2)
    throw InputError("map", "contours need two axes with two points or more each");
  Shading shading{scale, x.numbers, y.numbers, {}};
  for (const std::size_t i : across) {
    for (const std::size_t k : up) shading.values.push_back(values[i * axes[1].size() + k]);
  }
  return {grid_axis(x), grid_axis(y), {}, std::move(shading)};
}

/// Half the length of each 95 % bar.
std::vector<double> bars_from(std::vector<double> deviations) {
  for (double& half : deviations) half *= interval_reach;
  return deviations;
}

Display for_axis(const Display& display, const Column& axis) {
  return axis.dimension == Dimension::mass_flow ? display.for_flow(std::ranges::max(axis.numbers))
                                                : display;
}

}  // namespace

Figure map_figure(const GridSlice& slice, std::string_view quantity, const Display& display) {
  const Column& column = require_named(slice.values, quantity, "--quantity", "quantity");
  FigureAxis scale{in_words(column.name), column.dimension};
  const double last = std::max(1.0, span_of(column.numbers).high);
  for (std::size_t k = 0;
       column.name == "status" && k < status_names.size() && static_cast<double>(k) <= last; ++k)
    scale.categories.push_back(in_words(status_names.at(k)));
  Figure figure{"", {grid_panel(slice.axes, scale, column.numbers)}, display};
  for (const Column& axis : slice.axes) figure.display = for_axis(figure.display, axis);
  if (!(span_of(column.numbers).width() >= 0))
    figure.warnings.push_back(fmt::format("no point that is drawn has a value of {}", column.name));
  return figure;
}

Figure resolution_figure(const Case& c, const Display& display, Engine engine) {
  // The model's error costs ten times as much a point, so it gets a coarser grid.
  const Survey grid = survey(c, 61, engine);
  const Survey fine = survey(without_model_error(c), 121, engine);
  // Past 100 % a standard deviation only says that nothing is known.
  const auto panel = [&](const char* panel_name, const Survey& from, const char* name,
                         const char* title, double factor) {
    std::vector<double> values = numbers_of(from.points, name);
    for (double& value : values) value = factor * at_most(value, 1.0);
    Panel shaded = grid_panel(axis_columns(c, from.axes), {title, Dimension::none, true}, values);
    shaded.name = panel_name;
    return shaded;
  };
  std::vector<std::string> parts;
  for (const Cause cause : causes) {
    const double share = grid.errors.of(output::gas_fraction).share(cause);
    if (share >= 0.005)
      parts.push_back(fmt::format("{:.0f}\u00a0% {}", 100 * share, name_of(cause)));
  }
  return {fmt::format("{}{}gas fraction's variance is {}", c.name,
                      c.name.empty() ? "The " : ": the ", fmt::join(parts, ", ")),
          {panel("total_flow_sd", grid, "mass_flow_relative_total_sd", "total sd of mass flow [%]",
                 100),
           panel("total_gas_sd", grid, "gas_fraction_total_sd", "total sd of gas fraction", 1),
           panel("flow_sd", fine, "mass_flow_relative_sd", "sd of mass flow [%]", 100),
           panel("gas_sd", fine, "gas_fraction_sd", "sd of gas fraction", 1)},
          for_axis(display, axis_columns(c, grid.axes)[0]),
          2};
}

Figure parity_figure(const std::vector<Comparison>& sets, const FigureAxis& quantity, double band,
                     const Display& display) {
  Interval span{infinity, -infinity};
  Panel parity{quantity, quantity, {}, {}, 2.4, "parity"};
  Panel errors{.x = quantity, .y = {"error [%]"}, .name = "error"};
  for (std::size_t k = 0; k < sets.size(); ++k) {
    const auto& [name, measured, predicted] = sets[k];
    parity.series.push_back({name, "", Stroke::points, nth_ink(k), measured, predicted, "points"});
    Series& error =
        errors.series.emplace_back(Series{name, "", Stroke::points, nth_ink(k), {}, {}, "points"});
    for (std::size_t i = 0; i < measured.size(); ++i) {
      error.add(measured[i], 100 * (predicted[i] / measured[i] - 1));
      if (std::isfinite(measured[i] + predicted[i]))
        span = {std::min({span.low, measured[i], predicted[i]}),
                std::max({span.high, measured[i], predicted[i]})};
    }
  }
  if (span.low > span.high)
    throw InputError("", "no row has both a measured and a predicted value");
  for (const double share : {0.0, band, -band}) {
    Series line{share == 0 ? "" : "±" + percent(band),
                "",
                share == 0 ? Stroke::line : Stroke::dashed,
                share == 0 ? Ink::black : Ink::grey,
                {span.low, span.high},
                {100 * share, 100 * share},
                share == 0 ? "" : "band"};
    errors.series.push_back(line);
    line.y = {span.low * (1 + share), span.high * (1 + share)};
    parity.series.push_back(line);
  }
  const std::string what = quantity.name.empty() ? "" : " " + quantity.name;
  parity.x.name = "measured" + what;
  parity.y.name = "predicted" + what;
  parity.x.logarithmic = parity.y.logarithmic = span.low > 0 && span.high > 50 * span.low;
  errors.x = parity.x;
  return {"",
          {parity, errors},
          quantity.dimension == Dimension::mass_flow ? display.for_flow(span.high) : display,
          1.2};
}

void add_parity_bars(Figure& parity, std::size_t set, const std::vector<double>& measured_sd,
                     const std::vector<double>& predicted_sd) {
  if (measured_sd.empty() && predicted_sd.empty()) return;
  Series& points = parity.panels.at(0).series.at(set);
  points.x_error = bars_from(measured_sd);
  points.y_error = bars_from(predicted_sd);
  for (std::size_t i = 0; i < points.x.size(); ++i) {
    const double across = measured_sd.empty() ? 0 : points.x_error[i] * points.y[i] / points.x[i];
    const double up = predicted_sd.empty() ? 0 : points.y_error[i];
    parity.panels.at(1).series.at(set).y_error.push_back(100 * std::hypot(across, up) /
                                                         abs(points.x[i]));
  }
}

Figure trade_off_figure(const Frame& curve, const Display& display) {
  const Series line{"", "", Stroke::line, Ink::blue, curve[0].numbers, curve[1].numbers};
  Series points = line;
  points.stroke = Stroke::points;
  return {"",
          {{{"worst pressure loss", curve[0].dimension},
            {"worst " + in_words(curve[1].name), curve[1].dimension, true},
            {line, points}}},
          display};
}

}  // namespace dptrain

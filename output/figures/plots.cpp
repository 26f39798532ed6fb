// The profile, map, resolution, parity and trade-off figures.

#include "output/figures/plots.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/error.hpp"
#include "solver/design/performance.hpp"

namespace dptrain {
namespace {

Panel bore_panel(const Frame& profile, const Frame& taps, const FigureAxis& along) {
  const std::vector<double>& positions = numbers_of(profile, "position");
  const std::vector<double>& diameters = numbers_of(profile, "diameter");
  Series bore{"", "", Stroke::area};
  Series walls;
  for (const double side : {500.0, -500.0}) {
    for (std::size_t k = 0; k < positions.size(); ++k) {
      const std::size_t i = side > 0 ? k : positions.size() - 1 - k;
      bore.add(positions[i], side * diameters[i]);
      walls.add(positions[i], side * diameters[i]);
    }
    walls.add(not_a_number, not_a_number);
  }
  const double radius = 500 * std::ranges::max(diameters);
  Panel panel{along,
              {"r [mm]", Dimension::none, false, {-1.2 * radius, 3.6 * radius}},
              {bore, walls},
              {},
              1.4};
  for (std::size_t i = 0; i < row_count(taps); ++i) {
    Series& tap =
        panel.series.emplace_back(Series{"taps", row_count(taps) <= 12 ? taps.front().texts[i] : "",
                                         Stroke::points, Ink::vermilion});
    tap.add(numbers_of(taps, "position")[i], 500 * numbers_of(taps, "diameter")[i]);
  }
  return panel;
}

FigureAxis grid_axis(const Column& axis) {
  const std::vector<double>& v = axis.numbers;
  if (!std::ranges::is_sorted(v) && !std::ranges::is_sorted(v, std::greater()))
    throw InputError(axis.name, "its values must be in order to be drawn");
  const bool geometric = v.size() > 2 && v[0] > 0 && abs(v[1] * v[1] / (v[0] * v[2]) - 1) < 1e-11;
  return {in_words(axis.name), axis.dimension, geometric};
}

Panel shaded_panel(const Frame& axes, const FigureAxis& scale, const std::vector<double>& values) {
  if (axes.size() < 2 || axes[0].size() < 2 || axes[1].size() < 2)
    throw InputError("map", "contours need two axes with two points or more each");
  return {grid_axis(axes[0]),
          grid_axis(axes[1]),
          {},
          Shading{scale, axes[0].numbers, axes[1].numbers, values}};
}

Display for_axis(const Display& display, const Column& axis) {
  return display.for_flow(axis.dimension == Dimension::mass_flow ? std::ranges::max(axis.numbers)
                                                                 : 1);
}

}  // namespace

Figure profile_figure(const Frame& profile, const Frame& taps, const Display& display) {
  if (row_count(profile) == 0) throw InputError("", "the profile has no points");
  const FigureAxis along{"position", Dimension::length};
  const auto curve = [&](const char* name, const char* legend, Stroke stroke, Ink ink) {
    return Series{
        legend, "", stroke, ink, numbers_of(profile, "position"), numbers_of(profile, name)};
  };
  Figure figure{"",
                {bore_panel(profile, taps, along),
                 {along,
                  {"pressure", Dimension::pressure},
                  {curve("pressure", "", Stroke::bold, Ink::blue)},
                  {},
                  1.3},
                 {along, {"void"}, {curve("void_fraction", "", Stroke::bold, Ink::green)}},
                 {along, {"Mach"}, {curve("mach", "", Stroke::bold, Ink::purple)}}},
                display,
                1.25};
  // A table may be without the velocities, and without slip they are one.
  const auto has = [&](const char* name) { return find_named(profile, name) != nullptr; };
  if (has("gas_velocity") && has("liquid_velocity") &&
      numbers_of(profile, "gas_velocity") != numbers_of(profile, "liquid_velocity")) {
    figure.panels.insert(figure.panels.begin() + 2,
                         {along,
                          {"velocity", Dimension::velocity},
                          {curve("gas_velocity", "gas", Stroke::bold, Ink::vermilion),
                           curve("liquid_velocity", "liquid", Stroke::dashed, Ink::blue)},
                          {},
                          1.3});
    figure.aspect = 1.55;
  }
  return figure;
}

Figure map_figure(const GridSlice& slice, std::string_view quantity, const Display& display) {
  const Column& column = require_named(slice.values, quantity, "--quantity", "quantity");
  const Panel panel =
      shaded_panel(slice.axes, {in_words(column.name), column.dimension}, column.numbers);
  return {"", {panel}, for_axis(display, slice.axes[0])};
}

Figure resolution_figure(const Case& c, const Display& display, Engine engine) {
  // The model's error costs ten times as much a point, so it gets a coarser grid.
  const Survey grid = survey(c, 61, engine);
  Case plain = c;
  plain.model_error = ModelError::none();
  plain.calibration = {};
  const Survey fine = survey(plain, 121, engine);
  // Past 100 % a standard deviation only says that nothing is known.
  const auto panel = [&](const Survey& from, const char* name, const char* title, double factor) {
    std::vector<double> values = numbers_of(from.points, name);
    for (double& value : values) value = factor * at_most(value, 1.0);
    return shaded_panel(axis_columns(c, from.axes), {title, Dimension::none, true}, values);
  };
  std::vector<std::string> parts;
  for (const Cause cause : causes) {
    const double share = grid.errors.of(output::gas_fraction).share(cause);
    if (share >= 0.005)
      parts.push_back(fmt::format("{:.0f}\u00a0% {}", 100 * share, name_of(cause)));
  }
  return {fmt::format("{}{}gas fraction's variance is {}", c.name,
                      c.name.empty() ? "The " : ": the ", fmt::join(parts, ", ")),
          {panel(grid, "mass_flow_relative_total_sd", "total sd of mass flow [%]", 100),
           panel(grid, "gas_fraction_total_sd", "total sd of gas fraction", 1),
           panel(fine, "mass_flow_relative_sd", "sd of mass flow [%]", 100),
           panel(fine, "gas_fraction_sd", "sd of gas fraction", 1)},
          for_axis(display, axis_columns(c, grid.axes)[0]),
          2};
}

Figure parity_figure(const std::vector<Comparison>& sets, const FigureAxis& quantity, double band,
                     const Display& display) {
  Interval span{infinity, -infinity};
  Panel parity{quantity, quantity, {}, {}, 2.6};
  Panel errors{quantity, {"error [%]"}};
  for (std::size_t k = 0; k < sets.size(); ++k) {
    const auto& [name, measured, predicted] = sets[k];
    parity.series.push_back({name, "", Stroke::points, nth_ink(k), measured, predicted});
    Series& error = errors.series.emplace_back(Series{name, "", Stroke::points, nth_ink(k)});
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
                {100 * share, 100 * share}};
    errors.series.push_back(line);
    line.y = {span.low * (1 + share), span.high * (1 + share)};
    parity.series.push_back(line);
  }
  parity.x.name = "measured " + quantity.name;
  parity.y.name = "predicted " + quantity.name;
  parity.x.logarithmic = parity.y.logarithmic = span.low > 0 && span.high > 50 * span.low;
  errors.x = parity.x;
  return {"",
          {parity, errors},
          quantity.dimension == Dimension::mass_flow ? display.for_flow(span.high) : display,
          1.1};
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

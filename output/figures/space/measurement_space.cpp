// The figure of the measurement space: one reading against another, over the envelope.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <deque>

#include "base/error.hpp"
#include "output/figures/overlay.hpp"
#include "output/figures/space/measured_points.hpp"
#include "output/figures/space/net.hpp"

namespace dptrain::space {
namespace {

// As `thickness_of` has it.
constexpr double thin_space = 0.06;
constexpr double open_space = 0.2;
/// A second panel must be this many times thicker than the first to be worth its room.
constexpr double least_opening = 2;
/// An excess that varies by less than this, in per cent or pascals, is rounding.
constexpr double least_excess = 1e-3;

/// Each sensor's name, or its names if the cases differ.
SensorNames names_in(const std::deque<Net>& nets) {
  SensorNames names;
  for (std::size_t k = 0; k < names.size(); ++k) {
    std::vector<std::string> seen;
    for (const Net& net : nets) {
      const auto sensor_of = [&](const Net& n) {
        return k == 0 ? n.sensors().front() : n.sensors().back();
      };
      if (net.is_pair() != nets.front().is_pair() ||
          sensor_of(net).is_absolute() != sensor_of(nets.front()).is_absolute())
        throw InputError("--sensors",
                         "the cases need as many sensors as each other, of the same kinds");
      if (std::ranges::count(seen, sensor_of(net).name) > 0) continue;
      seen.push_back(sensor_of(net).name);
    }
    names.at(k) = seen.size() == 1 ? seen.front() : fmt::format("({})", fmt::join(seen, " or "));
  }
  return names;
}

/// The ratio if that is open enough, since it is the easier to read; else the more open.
std::optional<View> opening_of(Net& net, const SensorNames& names, bool may_be_ratio) {
  std::optional<View> excess = net.excess(names);
  if (excess) {
    std::vector<double> heights;
    for (const Curve& curve : net.families())
      std::ranges::transform(curve.readings, std::back_inserter(heights), excess->up);
    if (!(span_of(heights).width() > least_excess)) return std::nullopt;
  }
  const bool has_ratio = std::ranges::all_of(net.families(), [](const Curve& curve) {
    return std::ranges::none_of(curve.readings, [](const Reading& r) { return r.first <= 0; });
  });
  if (!may_be_ratio || !has_ratio || std::ranges::any_of(net.sensors(), &Sensor::is_absolute))
    return excess;
  const View ratio = ratio_view(names);
  const double thickness = thickness_of(net.families(), ratio);
  const bool will_do = thickness >= open_space || !excess ||
                       least_opening * thickness >= thickness_of(net.families(), *excess);
  return will_do ? ratio : excess;
}

std::vector<View> views_of(std::deque<Net>& nets, const SpaceOptions& options,
                           const SensorNames& names, const FigureAxis& second) {
  Net& net = nets.front();
  const View plain =
      options.ratio ? ratio_view(names)
                    : View{second, [](const Reading& r) { return r.second; }, "", !net.is_pair()};
  if (!net.is_pair() || options.opened == false) return {plain};
  const auto thickness_in = [&](const View& view) {
    double most = 0;
    for (const Net& each : nets) most = std::max(most, thickness_of(each.families(), view));
    return most;
  };
  const bool is_asked = options.opened.has_value();
  const double thickness = thickness_in(plain);
  if (!is_asked && thickness >= thin_space) return {plain};
  const std::optional<View> opened = opening_of(net, names, !options.ratio);
  if (!opened || !(is_asked || thickness_in(*opened) > least_opening * thickness)) return {plain};
  return {plain, *opened};
}

}  // namespace
}  // namespace dptrain::space

namespace dptrain {

Figure overlaid_spaces(const std::vector<OverlaidCase>& cases, const SpaceOptions& options,
                       const Display& display, Engine engine) {
  std::deque<space::Net> nets;
  Figure figure{cases.front().value.name, {}};
  for (const auto& [name, c] : cases) {
    try {
      nets.emplace_back(c, options, nets.empty() ? display : nets.front().display(), engine,
                        cases.size() > 1);
    } catch (const InputError& error) {
      if (name.empty()) throw;
      throw InputError(name, error.what());
    }
    for (const std::string& warning : nets.back().warnings())
      figure.warnings.push_back(name.empty() ? warning : fmt::format("{}: {}", name, warning));
  }
  const space::Net& first = nets.front();
  const space::SensorNames names = space::names_in(nets);
  const auto axis = [&](const std::string& name, const Sensor& sensor) {
    return options.normalised ? FigureAxis{name + " / p₀"} : FigureAxis{name, sensor.dimension()};
  };
  const FigureAxis flow = options.normalised ? FigureAxis{"D₀ = ρu²/p₀"}
                                             : FigureAxis{"mass flow", Dimension::mass_flow};
  for (const space::View& view :
       space::views_of(nets, options, names, axis(names[1], first.sensors().back()))) {
    Panel panel{.x = first.is_pair() ? axis(names[0], first.sensors().front()) : flow,
                .y = view.axis,
                .height = figure.panels.empty() ? 1 : 1.3,
                .name = figure.panels.empty() ? "plain" : "opened",
                .notes = {view.note},
                .defers_labels = figure.panels.empty()};
    for (std::size_t k = 0; k < nets.size(); ++k) {
      for (Series& series : nets[k].series_in(view))
        panel.series.push_back(overlaid(std::move(series), cases[k].name, k, cases.size()));
    }
    if (!options.measured.empty())
      panel.series.push_back(
          space::measured_points(cases.front().value, first.sensors(), options, view));
    figure.panels.push_back(std::move(panel));
  }
  figure.display = first.display();
  figure.aspect = figure.panels.size() == 1 ? 0.85 : 1.3;
  return figure;
}

Figure space_figure(const Case& c, const SpaceOptions& options, const Display& display,
                    Engine engine) {
  return overlaid_spaces({{"", c}}, options, display, engine);
}

}  // namespace dptrain

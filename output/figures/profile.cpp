// The figure of the flow along a train: the bore with its elements and taps, and the state below.

#include <algorithm>
#include <array>
#include <numeric>

#include "base/error.hpp"
#include "output/figures/overlay.hpp"
#include "output/figures/plots.hpp"
#include "solver/uncertainty/typical_errors.hpp"

namespace dptrain {
namespace {

/// Taps closer than this share of the train's length would hide each other.
constexpr double nearest_taps = 0.02;
/// In font sizes: how far apart they are then drawn.
constexpr double tap_parting = 0.9;
/// And how high above the wall, as a share of the largest radius.
constexpr double tap_stem = 0.9;
/// More lines than this between the elements would be a grey fill.
constexpr std::size_t most_rules = 20;

struct ElementSpan {
  std::string name;
  Interval positions;
};

std::vector<ElementSpan> elements_of(const Frame& profile) {
  const Column* names = find_named(profile, "element");
  std::vector<ElementSpan> spans;
  for (std::size_t i = 0; names != nullptr && i < names->texts.size(); ++i) {
    const double position = numbers_of(profile, "position")[i];
    if (spans.empty() || spans.back().name != names->texts[i])
      spans.push_back(
          {names->texts[i], {spans.empty() ? position : spans.back().positions.high, position}});
    spans.back().positions.high = position;
  }
  return spans;
}

/// A bore is too small for the unit of a train's length, unless that is the inch.
DisplayUnit radius_unit(const Display& display) {
  const std::string symbol = display.unit(Dimension::length).symbol;
  return symbol == "in" || symbol == "ft" ? DisplayUnit{"in", 0.0254} : DisplayUnit{"mm", 1e-3};
}

Series walls_of(const Frame& profile, double scale, Stroke stroke) {
  const std::vector<double>& positions = numbers_of(profile, "position");
  const std::vector<double>& diameters = numbers_of(profile, "diameter");
  Series walls{.stroke = stroke};
  for (const double side : {scale, -scale}) {
    for (std::size_t k = 0; k < positions.size(); ++k) {
      const std::size_t i = side > 0 ? k : positions.size() - 1 - k;
      walls.add(positions[i], side * diameters[i]);
    }
    if (stroke != Stroke::area) walls.add(not_a_number, not_a_number);
  }
  return walls;
}

void add_taps(Panel& panel, const Frame& taps, double scale, double length, double radius,
              Ink ink) {
  const std::size_t count = row_count(taps);
  for (std::size_t first = 0, end = 0; first < count; first = end) {
    const std::vector<double>& positions = numbers_of(taps, "position");
    for (++end; end < count && positions[end] - positions[first] <= nearest_taps * length;) ++end;
    // At either end of the train, they are parted inwards.
    const double middle = blend(between(positions[first] / (length + tiny), 0, 1),
                                static_cast<double>(first), static_cast<double>(end - 1));
    for (std::size_t i = first; i < end; ++i)
      panel.series.push_back({.legend = "taps",
                              .label = taps.front().texts[i],
                              .stroke = Stroke::points,
                              .ink = ink,
                              .x = {positions[i]},
                              .y = {scale * numbers_of(taps, "diameter")[i]},
                              .layer = "taps",
                              .site = LabelSite::above,
                              .shift = tap_parting * (static_cast<double>(i) - middle),
                              .stem = end - first > 1 ? tap_stem * radius : 0});
  }
}

/// A bracket under each element, which is a single stroke if it has no length.
void add_elements(Panel& panel, const std::vector<ElementSpan>& elements, double radius) {
  for (const ElementSpan& element : elements) {
    const auto [start, end] = element.positions;
    const double low = -(end > start ? 1.45 : 1.7) * radius;
    panel.series.push_back({.label = element.name,
                            .stroke = end > start ? Stroke::thin : Stroke::bold,
                            .x = {start, start, end, end},
                            .y = {-1.15 * radius, low, low, -1.15 * radius},
                            .layer = "elements",
                            .site = LabelSite::below});
  }
}

Panel bore_panel(const std::vector<OverlaidProfile>& profiles, const FigureAxis& along,
                 const Display& display) {
  const Frame& first = profiles.front().profile;
  const DisplayUnit unit = radius_unit(display);
  const double scale = 0.5 / unit.scale;
  Panel panel{.x = along, .y = {"r [" + unit.symbol + "]"}, .height = 1.7, .name = "bore"};
  panel.series.push_back(walls_of(first, scale, Stroke::area));
  const auto has_first_bore = [&](const OverlaidProfile& other) {
    return std::ranges::all_of(std::array{"position", "diameter"}, [&](const char* name) {
      const Interval a = span_of(numbers_of(first, name));
      const Interval b = span_of(numbers_of(other.profile, name));
      return abs(a.low - b.low) + abs(a.high - b.high) <= 1e-9 * a.high;
    });
  };
  const std::size_t bores = std::ranges::all_of(profiles, has_first_bore) ? 1 : profiles.size();
  double radius = 0;
  double length = 0;
  for (std::size_t k = 0; k < bores; ++k) {
    panel.series.push_back(
        overlaid(walls_of(profiles[k].profile, scale, Stroke::line), profiles[k].name, k, bores));
    radius = std::max(radius, span_of(panel.series.back().y).high);
    length = std::max(length, span_of(panel.series.back().x).width());
  }
  // In an overlay, each colour is a case's.
  add_taps(panel, profiles.front().taps, scale, length, radius,
           profiles.size() > 1 ? Ink::grey : Ink::vermilion);
  add_elements(panel, elements_of(first), radius);
  return panel;
}

/// Plates and valves alone have no length, so each point's number takes the place of its position.
void number_stations(OverlaidProfile& each) {
  std::vector<double>& positions = require_named(each.profile, "position", "", "column").numbers;
  std::iota(positions.begin(), positions.end(), 0.0);
  const std::vector<double>& pressures = numbers_of(each.profile, "pressure");
  auto station = pressures.begin();
  for (std::size_t i = 0; i < row_count(each.taps); ++i) {
    const double pressure = numbers_of(each.taps, "pressure")[i];
    station = std::ranges::min_element(station, pressures.end(), {},
                                       [&](double p) { return abs(p - pressure); });
    require_named(each.taps, "position", "", "column").numbers[i] =
        static_cast<double>(station - pressures.begin());
  }
}

struct ProfileCurve {
  const char* column;
  const char* legend;
  Stroke stroke;
  Ink ink;
};

void add_curves(Panel& panel, const std::vector<OverlaidProfile>& profiles, const Frame& measured,
                const std::vector<ProfileCurve>& curves) {
  for (const auto& [column, legend, stroke, ink] : curves) {
    for (std::size_t k = 0; k < profiles.size(); ++k) {
      const auto& [name, profile, taps] = profiles[k];
      const Stroke drawn = profiles.size() > 1 && stroke == Stroke::bold ? Stroke::line : stroke;
      panel.series.push_back(overlaid(
          {legend, "", drawn, ink, numbers_of(profile, "position"), numbers_of(profile, column)},
          name, k, profiles.size()));
    }
    if (find_named(measured, column) == nullptr) continue;
    Series& points = panel.series.emplace_back(Series{"measured", "", Stroke::points, Ink::black,
                                                      numbers_of(measured, "position"),
                                                      numbers_of(measured, column), "points"});
    points.y_error = stated_deviations(measured, column);
    for (double& half : points.y_error) half *= interval_reach;
  }
}

}  // namespace

Figure overlaid_profiles(std::vector<OverlaidProfile> profiles, const Frame& measured,
                         const Display& display) {
  if (std::ranges::any_of(profiles, [](const auto& each) { return row_count(each.profile) == 0; }))
    throw InputError("", "the profile has no points");
  const bool has_length = !measured.empty() || std::ranges::any_of(profiles, [](const auto& each) {
    return span_of(numbers_of(each.profile, "position")).width() > 0;
  });
  if (!has_length) std::ranges::for_each(profiles, number_stations);
  const FigureAxis along = has_length ? FigureAxis{"position", Dimension::length}
                                      : FigureAxis{"station, in a train of no length"};
  Figure figure{"", {bore_panel(profiles, along, display)}, display, 0.55};
  const std::vector<ElementSpan> elements = elements_of(profiles.front().profile);
  const auto add_panel = [&](const char* name, const FigureAxis& axis, double height,
                             const std::vector<ProfileCurve>& curves) {
    Panel& panel =
        figure.panels.emplace_back(Panel{.x = along, .y = axis, .height = height, .name = name});
    for (std::size_t i = 1; i < elements.size() && elements.size() <= most_rules; ++i)
      panel.rules.push_back(elements[i].positions.low);
    add_curves(panel, profiles, measured, curves);
    figure.aspect += 0.24 * height;
  };
  add_panel("pressure", {"pressure", Dimension::pressure}, 1.2,
            {{"pressure", "", Stroke::bold, Ink::blue}});
  // A table may be without the velocities, and without slip they are one.
  const auto has_velocities = [](const OverlaidProfile& each) {
    return find_named(each.profile, "gas_velocity") != nullptr &&
           find_named(each.profile, "liquid_velocity") != nullptr;
  };
  const auto slips = [](const OverlaidProfile& each) {
    return numbers_of(each.profile, "gas_velocity") != numbers_of(each.profile, "liquid_velocity");
  };
  if (std::ranges::all_of(profiles, has_velocities) && std::ranges::any_of(profiles, slips))
    add_panel("velocity", {"velocity", Dimension::velocity}, 1.2,
              {{"gas_velocity", "gas", Stroke::bold, Ink::vermilion},
               {"liquid_velocity", "liquid", Stroke::dashed, Ink::blue}});
  add_panel("void", {.name = "void", .label = "void fraction"}, 1,
            {{"void_fraction", "", Stroke::bold, Ink::green}});
  add_panel("mach", {.name = "Mach", .label = "Mach number"}, 1,
            {{"mach", "", Stroke::bold, Ink::purple}});
  return figure;
}

Figure profile_figure(const Frame& profile, const Frame& taps, const Display& display) {
  return overlaid_profiles({{"", profile, taps}}, {}, display);
}

}  // namespace dptrain

// A dimensioned section of a train, with its taps and transmitters.
//
// Bores are to one scale. Along the train each piece is as wide as the root of its length, so that
// a throat can be seen beside a riser.

#include <algorithm>

#include "output/pages/design_pages.hpp"
#include "output/pages/svg.hpp"

namespace dptrain {
namespace {

constexpr std::size_t most_drawn_elements = 8;
constexpr std::size_t most_drawn_sensors = 8;
constexpr Interval drawn_span{80, svg::width - 50};
constexpr double widest_radius = 30;
constexpr double tier_height = 34;
/// In bores: what a valve or a plate is drawn as, and the most that any piece is.
constexpr Interval drawn_lengths{2.5, 30};

class Draughtsman {
 public:
  Draughtsman(const Case& c, const Display& display) : case_(&c), display_(&display), rig_(c) {
    for (const Element& element : rig_.elements)
      widest_ = std::max({widest_, element.inlet_diameter, element.outlet_diameter});
    const auto tiers = std::ranges::count_if(
        c.sensors, [&](const Sensor& s) { return !is_low_range(s, c.sensors); });
    axis_ = 45 + tier_height * static_cast<double>(tiers) + widest_radius;
    double total = 0;
    for (const Element& element : rig_.elements) total += room_for(element);
    double x = drawn_span.low;
    for (std::size_t i = 0; i < rig_.elements.size(); ++i) {
      const double end = x + drawn_span.width() * room_for(rig_.elements[i]) / total;
      draw_element(i, {x, end});
      x = end;
    }
    draw_ends();
    draw_transmitters();
  }

  [[nodiscard]] std::string picture() const {
    return svg::picture(row(has_crimps_ ? 7.4 : 3.4), "Drawing of the meter", shapes_ + bores_);
  }

 private:
  [[nodiscard]] double room_for(double length) const {
    return sqrt(at_most(length / widest_, drawn_lengths.high));
  }
  [[nodiscard]] double room_for(const Element& element) const {
    double room = 0;
    for (const Segment& segment : element.segments) {
      if (const auto* duct = std::get_if<Duct>(&segment)) room += room_for(duct->length);
    }
    return between(room, sqrt(drawn_lengths.low), 1.5 * sqrt(drawn_lengths.high));
  }
  [[nodiscard]] double radius(double diameter) const { return widest_radius * diameter / widest_; }
  /// The height of a row of dimensions under the pipe.
  [[nodiscard]] double row(double number) const {
    return axis_ + widest_radius + 26 * (number + 1);
  }
  [[nodiscard]] std::string figure(double length, int digits = 4) const {
    return display_->number(length, Dimension::length, digits);
  }

  /// A line above the axis and its mirror image, through these positions and radii.
  void outline(std::initializer_list<std::pair<double, double>> points,
               std::string_view style = "wall") {
    for (const double side : {-1, 1}) {
      std::string steps;
      for (const auto& [x, r] : points)
        steps += fmt::format("{}{:.1f} {:.1f}", steps.empty() ? "M" : "L", x, axis_ + side * r);
      shapes_ += svg::path(steps, style);
    }
  }

  void dimension(Interval span, double y, const std::string& words) {
    shapes_ += svg::path(
        fmt::format("M{0:.1f} {2:.1f}H{1:.1f}M{0:.1f} {2:.1f}l7 -2.5v5zM{1:.1f} {2:.1f}l-7 -2.5v5z",
                    span.low, span.high, y),
        "arrow");
    for (const double x : {span.low, span.high})
      shapes_ += svg::line(x, axis_ + widest_radius + 4, x, y + 4, "thin");
    shapes_ += svg::text(0.5 * (span.low + span.high), y - 4, words);
  }

  void draw_element(std::size_t index, Interval span) {
    const ElementSpec& spec = case_->train[index];
    const Element& element = rig_.elements[index];
    taps_.emplace_back(span.low, radius(element.inlet_diameter));
    if (spec.type->is(Trait::crimped)) {
      draw_mixer(spec, span);
    } else if (element.length > 0) {
      draw_ducts(element, span);
    } else {
      draw_restriction(spec, element, span);
    }
    taps_.emplace_back(span.high, radius(element.outlet_diameter));
    std::string name = fmt::format("{} {}", index + 1, spec.name);
    if (element.sine != 0) name += element.sine > 0 ? " (rising)" : " (falling)";
    dimension(span, row(1), element.length > 0 ? figure(element.length) : "");
    shapes_ += svg::text(0.5 * (span.low + span.high), row(1) + 16, name, "bold") + "\n";
  }

  void draw_ducts(const Element& element, Interval span) {
    // The two halves of a throat are one piece.
    std::vector<Duct> pieces;
    std::size_t before_tap = 0;
    bool splits_piece = false;
    for (const Segment& segment : element.segments) {
      if (std::holds_alternative<ThroatTap>(segment)) before_tap = pieces.size();
      const auto* duct = std::get_if<Duct>(&segment);
      if (duct == nullptr) continue;
      if (!pieces.empty() && pieces.back().is_uniform() && duct->is_uniform()) {
        splits_piece = splits_piece || before_tap == pieces.size();
        pieces.back().length += duct->length;
      } else {
        pieces.push_back(*duct);
      }
    }
    double total = 0;
    for (const Duct& piece : pieces) total += room_for(piece.length);
    double x = span.low;
    for (const Duct& piece : pieces) {
      const double end = x + span.width() * room_for(piece.length) / total;
      outline({{x, radius(piece.inlet_diameter)}, {end, radius(piece.outlet_diameter)}});
      if (piece.has_core())
        outline({{x, 0}, {x, radius(piece.inlet_core)}, {end, radius(piece.outlet_core)}, {end, 0}},
                "core");
      if (pieces.size() > 1 && pieces.size() < 5)
        dimension({x, end}, row(0), figure(piece.length, 3));
      if (&piece + 1 == pieces.data() + before_tap) {
        const double tap = splits_piece ? 0.5 * (x + end) : end;
        taps_.emplace_back(tap, radius(piece.outlet_diameter));
        bores_ += svg::text(
            tap, axis_ + 4,
            "⌀" + figure(piece.has_core() ? piece.outlet_core : piece.outlet_diameter), "halo");
      }
      x = end;
    }
    if (element.outlet_diameter != element.inlet_diameter)
      bores_ += svg::text(span.high, axis_ + 4, "⌀" + figure(element.outlet_diameter), "halo");
  }

  void draw_restriction(const ElementSpec& spec, const Element& element, Interval span) {
    const double x = 0.5 * (span.low + span.high);
    const double r = radius(element.inlet_diameter);
    const double after = radius(element.outlet_diameter);
    outline({{span.low, r}, {x, r}, {x, after}, {span.high, after}});
    if (element.has_throat()) taps_.emplace_back(x + 8, r);
    std::string words = "⌀" + figure(element.outlet_diameter);
    if (spec.has("bore")) {
      outline({{x, r}, {x, radius(spec["bore"])}});
      words = "⌀" + figure(spec["bore"]);
    } else if (r == after) {
      outline({{x - 0.7 * r, 0},
               {x - 0.7 * r, 0.7 * r},
               {x, 0},
               {x + 0.7 * r, 0.7 * r},
               {x + 0.7 * r, 0}});
      words = spec.has("kv") ? fmt::format("Kv {:.3g}", spec["kv"]) : "";
    }
    shapes_ += svg::text(x, row(0) - 4, words);
  }

  void draw_mixer(const ElementSpec& spec, Interval span) {
    const double bore = spec["diameter"];
    const double r = radius(bore);
    const double gap = spec.has("area_ratio") ? crimp_gap(bore, spec["area_ratio"]) : not_a_number;
    // A little plain tube is drawn after the last crimp, to keep the tap clear of it.
    const double pitch = span.width() / (spec["crimps"] + 0.3);
    double x = span.low;
    for (long i = 1; i <= std::lround(spec["crimps"]); ++i) {
      const double at = span.low + pitch * static_cast<double>(i);
      outline({{x, r},
               {at - 0.25 * pitch, r},
               {at, radius(std::isnan(gap) ? 0.3 * bore : gap)},
               {at + 0.25 * pitch, r}});
      x = at + 0.25 * pitch;
    }
    outline({{x, r}, {span.high, r}});
    dimension({span.low, span.low + pitch * spec["crimps"]}, row(0),
              fmt::format("{:g} crimps × {}", spec["crimps"], figure(spec["pitch"])));
    if (!std::isnan(gap)) draw_crimp(bore, gap, 0.5 * (span.low + span.high));
  }

  /// The section of a crimp, over the tube that it was.
  void draw_crimp(double bore, double gap, double x) {
    has_crimps_ = true;
    const double y = row(5);
    const double r = radius(bore);
    const double half_gap = radius(gap);
    const double breadth = gap + 0.5 * pi * (bore - gap);
    const double side = x + radius(breadth) + 12;
    shapes_ += svg::box(x - r, y - r, 2 * r, 2 * r, "dashed", r) +
               svg::box(x - radius(breadth), y - half_gap, 2 * radius(breadth), 2 * half_gap,
                        "wall", half_gap) +
               svg::path(fmt::format("M{:.1f} {:.1f}h10m-5 0v{:.1f}m-5 0h10", side - 5,
                                     y - half_gap, 2 * half_gap),
                         "thin") +
               svg::text(side + 9, y + 4, "gap " + figure(gap, 3), "left") +
               svg::text(x, y + r + 18, fmt::format("a crimp, {} wide", figure(breadth, 3)));
  }

  void draw_ends() {
    shapes_.insert(0, svg::line(drawn_span.low - 10, axis_, drawn_span.high + 25, axis_, "dashed"));
    shapes_ += svg::path(fmt::format("M10 {:.1f}h50l-8 -3v6l8 -3", axis_), "arrow") +
               svg::text(35, axis_ - 8, "flow") +
               svg::text(35, axis_ + 18, "⌀" + figure(rig_.elements.front().inlet_diameter));
    const bool has_bought_part =
        std::ranges::any_of(rig_.elements, [](const Element& e) { return e.length == 0; });
    if (rig_.elements.size() > 1)
      dimension(drawn_span, row(2.7),
                figure(rig_.taps.back().position) +
                    (has_bought_part ? ", and the parts as supplied" : ""));
  }

  void draw_transmitters() {
    double y = axis_ - widest_radius;
    for (std::size_t k = 0; k < rig_.probes.size(); ++k) {
      const Sensor& sensor = case_->sensors[k];
      if (is_low_range(sensor, case_->sensors)) continue;
      y -= tier_height;
      std::string names = sensor.name;
      for (const Sensor& twin : case_->sensors) {
        if (has_same_taps(twin, sensor) && twin.range() < sensor.range())
          names += " and " + twin.name;
      }
      const Probe& probe = rig_.probes[k];
      const auto [high, high_radius] = taps_[probe.from];
      const auto [low, low_radius] = taps_[probe.to.value_or(probe.from)];
      shapes_ += svg::path(fmt::format("M{:.1f} {:.1f}V{:.1f}H{:.1f}V{:.1f}", high,
                                       axis_ - high_radius, y, low, axis_ - low_radius),
                           "tap");
      for (const auto& [x, r] : {std::pair(high, high_radius), {low, low_radius}})
        shapes_ += svg::box(x - 3, axis_ - r - 3, 6, 6, "solid", 3);
      if (probe.to) {
        const double inward = low > high ? 8 : -8;
        shapes_ += svg::text(high + inward, y + 14, "H") + svg::text(low - inward, y + 14, "L");
      }
      const double middle = 0.5 * (high + low);
      shapes_ += svg::box(middle - 6, y - 6, 12, 12, "gauge", 6) +
                 svg::text(middle, y - 11, names, "bold halo") + "\n";
    }
  }

  const Case* case_;
  const Display* display_;
  Rig rig_;
  double widest_ = 0;
  double axis_ = 0;
  bool has_crimps_ = false;
  std::vector<std::pair<double, double>> taps_;  // the position and the radius of each of the rig's
  std::string shapes_;
  std::string bores_;  // figures on the axis, which lie over the shapes
};

}  // namespace

std::string train_drawing(const Case& c, const Display& display) {
  if (c.train.size() > most_drawn_elements || c.sensors.size() > most_drawn_sensors) return {};
  return Draughtsman(c, display).picture();
}

}  // namespace dptrain

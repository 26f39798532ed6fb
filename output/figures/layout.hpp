#pragma once  // Released: add to it, but remove and reshape nothing.

// Where everything in a figure goes, in points from the lower left corner.

#include <span>

#include "output/figures/figure.hpp"

namespace dptrain::layout {

struct Point {
  double x = 0;
  double y = 0;
};

struct Box {
  Interval x;
  Interval y;

  [[nodiscard]] bool overlaps(const Box& other) const {
    return x.low < other.x.high && other.x.low < x.high && y.low < other.y.high &&
           other.y.low < y.high;
  }
  [[nodiscard]] bool contains(Point p) const { return x.contains(p.x) && y.contains(p.y); }
};

/// An axis with its ends settled. Its numbers are in the unit shown.
struct Scale {
  std::string title;
  DisplayUnit unit;
  bool logarithmic = false;
  Interval range;
  std::vector<double> ticks;
  TimeStyle::Kind clock;
  double midnight;
  bool is_formula = false;  ///< Its title.
  std::vector<double> minor_ticks = {};
  std::vector<std::string> categories = {};

  /// `room` is the number of tick labels that fit well. There are four or more all the same.
  Scale(const FigureAxis& axis, const Display& display, std::span<const double> values, double room,
        double margin);

  /// From 0 to 1 along the axis.
  [[nodiscard]] double share(double shown) const {
    return logarithmic ? log(shown / range.low) / log(range.high / range.low)
                       : (shown - range.low) / range.width();
  }
  [[nodiscard]] double si_at(double along) const {
    return unit.offset + unit.scale * (logarithmic
                                           ? range.low * power(range.high / range.low, along)
                                           : range.low + along * range.width());
  }
  [[nodiscard]] static std::string tick_text(double shown) {
    return Display().number(shown, Dimension::none, 6);
  }
  /// That, or a category, or on an axis of time "10:30" or "4 Mar".
  [[nodiscard]] std::string label_at(double tick) const;

  /// Adds these shares of its length below and above, at the ends that the axis leaves open.
  void widen(Interval shares);
  /// Goes down to as few ticks as will do, though their steps may be less round.
  void thin_ticks();
  /// As a colour scale: the shares at which its bands meet, from 0 to 1.
  [[nodiscard]] std::vector<double> band_edges() const;

  Interval given;  ///< The ends that the axis fixes, and infinity for the others.

 private:
  void choose_ticks();

  double room_;
  bool has_levels_;
};

struct Text {
  std::string text;
  Point centre = {};
  Ink ink = Ink::black;
  bool upright = false;
  bool boxed = false;
  double size = 1;  ///< Against the figure's font.
  bool is_italic = false;
  bool is_formula = false;
};

struct LegendMark {
  Point centre;
  Stroke stroke = Stroke::line;
  Ink ink = Ink::black;
  std::size_t variant = 0;
};

/// A series' label, as it has been placed.
struct Label {
  const Panel* panel;
  const Series* series;
  Text text;
  Point anchor;                      ///< The point of the series that it names.
  std::optional<Point> leader = {};  ///< Where a line from there meets it.
};

struct Plot {
  const Panel* panel;
  Box box;
  Scale x;
  Scale y;
  std::optional<Scale> colour;

  [[nodiscard]] Point place(double x_si, double y_si) const {
    return {box.x.low + box.x.width() * x.share(x.unit(x_si)),
            box.y.low + box.y.width() * y.share(y.unit(y_si))};
  }
};

struct Sheet {
  Point size;
  double font = 0;
  std::vector<Plot> plots;
  std::vector<Text> texts;
  std::vector<LegendMark> marks;
  std::vector<Label> labels = {};  ///< Their texts are among the `texts` too.

  [[nodiscard]] Box box_of(const Text& text) const;
};

/// A canvas too small for the figure's text is an `InputError`.
Sheet lay_out(const Figure& figure, const Canvas& canvas);

/// Adds the label of each series for which there is a place inside the frame that covers nothing.
void place_labels(const Plot& plot, Sheet& sheet);

/// In DejaVu Sans, in font sizes. Outside ASCII it is an estimate on the wide side.
double text_width(std::string_view text);

}  // namespace dptrain::layout

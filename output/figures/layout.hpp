#pragma once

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

  /// `room` is the number of tick labels that fit.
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
  /// That, or on an axis of time "10:30" or "4 Mar".
  [[nodiscard]] std::string label_at(double tick) const;
};

struct Text {
  std::string text;
  Point centre;
  Ink ink = Ink::black;
  bool upright = false;
  bool boxed = false;
  double size = 1;  ///< Against the figure's font.
};

struct LegendMark {
  Point centre;
  Stroke stroke = Stroke::line;
  Ink ink = Ink::black;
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

  [[nodiscard]] Box box_of(const Text& text) const;
};

/// A canvas too small for the figure's text is an `InputError`.
Sheet lay_out(const Figure& figure, const Canvas& canvas);

/// Adds each curve's label at a place where it covers no other.
void place_labels(const Plot& plot, Sheet& sheet);

/// An estimate for DejaVu Sans, in font sizes.
double text_width(std::string_view text);

}  // namespace dptrain::layout

#pragma once

// How each series looks, whatever draws it. Lengths are in points.

#include "output/figures/figure.hpp"

namespace dptrain::layout {

enum class Marker : std::uint8_t { circle, square, triangle, diamond, wedge, pentagon };

inline constexpr double marker_radius = 2.6;  ///< Of a circle that holds any marker.
inline constexpr double bar_cap = 1.2;        ///< Half its width.

struct Pen {
  std::string colour;  ///< "#RRGGBB"; of an area, its fill.
  double width = 0;
  std::vector<double> dashes = {};  ///< On and off in turn; none for a solid line.
  Marker marker = Marker::circle;
  bool is_filled = false;
};

std::string colour_of(Ink ink);
Pen pen_of(Stroke stroke, Ink ink, std::size_t variant = 0);
/// For error bars, and in grey for rules, hatching and the lines that lead to labels.
Pen fine_pen(Ink ink = Ink::grey);

/// The colour of a band of a scale, by its middle from 0 to 1. Its lightness rises steadily.
std::string colour_at(double share);

}  // namespace dptrain::layout

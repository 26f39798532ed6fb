#pragma once

// What a figure shows, in SI and apart from how it is drawn.

#include <optional>
#include <stdexcept>

#include "base/frame.hpp"
#include "base/times.hpp"
#include "output/display.hpp"

namespace dptrain {

struct FigureAxis {
  std::string name;
  Dimension dimension = Dimension::none;
  bool logarithmic = false;
  Interval range = {};  ///< An infinite end is fitted to the data.
  /// With a clock or a date, the values are seconds since `midnight`, and the ticks are times.
  TimeStyle::Kind clock = TimeStyle::Kind::seconds;
  double midnight = 0;
};

enum class Stroke : std::uint8_t { line, dashed, dotted, bold, points, area };

/// Okabe and Ito's colours, which colour-blind readers can tell apart, and two neutral ones.
enum class Ink : std::uint8_t { blue, vermilion, green, purple, orange, sky, black, grey };

inline Ink nth_ink(std::size_t n) { return static_cast<Ink>(n % 7); }

/// NaN breaks a line.
struct Series {
  std::string legend;  ///< Series with the same one share an entry.
  std::string label;   ///< Written on the curve, where there is room.
  Stroke stroke = Stroke::line;
  Ink ink = Ink::black;
  std::vector<double> x = {};
  std::vector<double> y = {};

  void add(double new_x, double new_y) {
    x.push_back(new_x);
    y.push_back(new_y);
  }
};

/// Filled contours of values on a grid, with y running fastest. Where they are NaN it is hatched.
struct Shading {
  FigureAxis scale;
  std::vector<double> x;
  std::vector<double> y;
  std::vector<double> values;
};

struct Panel {
  FigureAxis x;
  FigureAxis y;
  std::vector<Series> series = {};
  std::optional<Shading> shading = {};
  double height = 1;  ///< Against the other panels.
};

/// Panels one above another, on one horizontal axis.
struct Figure {
  std::string title;
  std::vector<Panel> panels;
  Display display = {};
  double aspect = 0.8;  ///< Height over width, unless the user sets both.
};

/// Every plotted number in the figure's units, a row to a point.
Frame figure_data(const Figure& figure);

/// Round values across a range, about `count` of them.
std::vector<double> round_values(Interval range, double count);

struct Canvas {
  double width = 0.14;  ///< In metres.
  double height = not_a_number;
  double font_size = 9;  ///< In points.
};

/// The bytes of an "svg", "png" or "pdf" file, drawn by gnuplot.
std::string draw(const Figure& figure, const Canvas& canvas, std::string_view format);

/// Thrown by `draw` if gnuplot is not installed.
class MissingProgram : public std::runtime_error {
  using runtime_error::runtime_error;
};

}  // namespace dptrain

#pragma once  // Released: add to it, but remove and reshape nothing.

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
  /// Written in place of `name`. Between dollars it is a formula, as in "$\Delta p_1$".
  std::string label = {};
  std::vector<double> levels = {};  ///< Of a colour scale: where its bands meet, in rising order.
  /// If its values are no quantity: the names of 0, 1 and so on.
  std::vector<std::string> categories = {};

  /// An axis in per cent, or the bore's, has its unit in its name. Empty for any other.
  [[nodiscard]] std::string unit_in_name() const {
    const std::size_t open = name.rfind('[');
    if (open == std::string::npos || !name.ends_with(']')) return {};
    return name.substr(open + 1, name.size() - open - 2);
  }
};

/// An `outline` is a small closed curve, such as an ellipse of error.
enum class Stroke : std::uint8_t { line, dashed, dotted, bold, points, area, thin, outline };

/// Okabe and Ito's colours, which colour-blind readers can tell apart, and two neutral ones.
enum class Ink : std::uint8_t { blue, vermilion, green, purple, orange, sky, black, grey };

inline Ink nth_ink(std::size_t n) { return static_cast<Ink>(n % 7); }

/// Where a series' label goes. One that the key cannot stand in for may be `anywhere`: beyond an
/// end, or else where the curve is clear of the others. The name of a thing is off its middle.
enum class LabelSite : std::uint8_t { end, anywhere, above, below };

/// NaN breaks a line.
struct Series {
  std::string legend = {};  ///< Series with the same one share an entry.
  std::string label = {};   ///< Written beside it, or in the key if there is no room.
  Stroke stroke = Stroke::line;
  Ink ink = Ink::black;
  std::vector<double> x = {};
  std::vector<double> y = {};
  std::string layer = {};    ///< By which the user can hide it.
  std::string overlay = {};  ///< Which of several cases it is of. Each has an entry in the key.
  /// From 1 on, each has a pattern of dashes or a marker of its own, to be told apart in grey.
  std::size_t variant = 0;
  std::vector<double> x_error = {};  ///< Half the length of each point's 95 % bar, or nothing.
  std::vector<double> y_error = {};
  std::vector<double> values = {};  ///< Each point's place on the panel's `colour` scale.
  LabelSite site = LabelSite::end;
  bool is_italic = false;  ///< Its label, to tell two families of curves apart in grey.
  double shift = 0;        ///< Sideways, in font sizes, to part markers that coincide.
  double stem = 0;  ///< How far above its point such a marker stands, on a line that leads there.
  std::string note = {};  ///< For the key, where it heads the legends that share it.

  [[nodiscard]] bool is_named_thing() const {
    return site == LabelSite::above || site == LabelSite::below;
  }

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
  double height = 1;                      ///< Against the other panels.
  std::string name = {};                  ///< By which the user can choose it.
  std::optional<FigureAxis> colour = {};  ///< Of the `values` of its series.
  std::vector<double> rules = {};         ///< Where faint upright lines cross it.
  std::vector<std::string> notes = {};    ///< For the key.
  bool defers_labels = false;             ///< To the other panels, if there are any.
};

/// Panels one above another, on one horizontal axis.
struct Figure {
  std::string title;
  std::vector<Panel> panels;
  Display display = {};
  double aspect = 0.8;  ///< Height over width, unless the user sets both.
  bool has_key = true;
  bool has_labels = true;
  std::vector<std::string> warnings = {};  ///< Of what was asked for and could not be drawn.
};

/// Every plotted number in the figure's units, a row to a point.
Frame figure_data(const Figure& figure);

/// Round values across a range, about `count` of them.
std::vector<double> round_values(Interval range, double count);

/// The range of the finite values; its `low` is above its `high` if there are none.
Interval span_of(const std::vector<double>& values);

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

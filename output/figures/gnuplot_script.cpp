// A laid-out figure as a gnuplot script. Its coordinates are the sheet's points throughout.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <functional>

#include "base/error.hpp"
#include "output/figures/gnuplot.hpp"
#include "output/figures/lettering.hpp"
#include "output/figures/marks.hpp"
#include "output/figures/pens.hpp"

namespace dptrain {
namespace {

using namespace layout;

constexpr double dots_per_point = 300.0 / 72;

/// gnuplot's number for each `Marker`. The next is the same, filled.
constexpr std::array marker_types{6, 4, 8, 12, 10, 14};
constexpr Point break_in_line{not_a_number, not_a_number};

std::string marker_style(const Pen& pen) {
  return fmt::format(
      "with points pt {} ps 0.55 lw {}",
      marker_types.at(static_cast<std::size_t>(pen.marker)) + (pen.is_filled ? 1 : 0), pen.width);
}

/// The cell of a sorted grid that holds `x`, and how far across it that is.
std::pair<std::size_t, double> locate(const std::vector<double>& grid, double x) {
  const bool rising = grid.back() > grid.front();
  const auto after = std::partition_point(
      grid.begin() + 1, grid.end() - 1, [&](double node) { return rising ? node < x : node > x; });
  return {static_cast<std::size_t>(after - grid.begin()) - 1,
          between((x - after[-1]) / (after[0] - after[-1] + tiny), 0, 1)};
}

double value_at(const Plot& plot, const Shading& shading, Point along) {
  const Point at{plot.x.si_at(along.x), plot.y.si_at(along.y)};
  // The user's limits may reach beyond the grid.
  const auto spans = [](const std::vector<double>& grid, double x) {
    return abs(2 * x - grid.front() - grid.back()) <= (1 + 1e-9) * abs(grid.back() - grid.front());
  };
  if (!spans(shading.x, at.x) || !spans(shading.y, at.y)) return not_a_number;
  const auto [i, s] = locate(shading.x, at.x);
  const auto [k, t] = locate(shading.y, at.y);
  const auto node = [&, row = i, column = k](std::size_t di, std::size_t dk) {
    return shading.values[(row + di) * shading.y.size() + column + dk];
  };
  const double smooth =
      blend(s, blend(t, node(0, 0), node(0, 1)), blend(t, node(1, 0), node(1, 1)));
  return std::isfinite(smooth) && shading.scale.categories.empty()
             ? smooth
             : node(s > 0.5 ? 1 : 0, t > 0.5 ? 1 : 0);
}

/// A value beyond a colour scale takes the colour of its end.
double share_on(const Scale& scale, double si) {
  return std::isnan(si) ? si
                        : scale.share(between(scale.unit(si), scale.range.low, scale.range.high));
}

class Script {
 public:
  Script(const Sheet& sheet, std::string_view format)
      : sheet_(&sheet), is_svg_(format == "svg"), is_pdf_(format == "pdf") {
    const Point size = sheet.size;
    add("set encoding utf8");
    if (format == "svg") {
      add("set terminal svg size {:.0f},{:.0f} dynamic noenhanced font 'DejaVu Sans,{}' background "
          "'#ffffff' butt\nset pointsize 1",
          size.x, size.y, sheet.font);
    } else if (format == "png") {
      add("set terminal pngcairo size {:.0f},{:.0f} enhanced font 'DejaVu Sans,{}' fontscale {} "
          "linewidth {} pointscale {} dashlength 2.5 butt",
          size.x * dots_per_point, size.y * dots_per_point, sheet.font, 0.75 * dots_per_point,
          dots_per_point, dots_per_point * 0.9);
    } else if (format == "pdf") {
      add("set terminal pdfcairo size {}in,{}in enhanced font 'DejaVu Sans,{}' fontscale 0.75 "
          "linewidth 2 pointscale 0.9 butt",
          size.x / 72, size.y / 72, sheet.font);
    } else {
      throw InputError("", fmt::format("a figure is .svg, .png or .pdf, not {}", quote(format)));
    }
    add("unset key\nunset colorbox\nset border lw 0.6 front\nset format ''\nset tics scale 0.6 "
        "front\nset clip two\nset multiplot");
  }

  std::string finish(Lettering& lettering) {
    frame({{0, sheet_->size.x}, {0, sheet_->size.y}});
    add("unset border\nunset tics");
    for (const Text& text : sheet_->texts) {
      const double font = text.size * sheet_->font;
      const bool is_styled = text.is_formula || text.is_italic;
      const std::vector<TextRun> runs =
          text.is_formula ? parse_formula(text.text) : std::vector<TextRun>{{text.text, 0, true}};
      add("set label {} at {:.2f},{:.2f} center front {} {} tc rgb '{}' font 'DejaVu Sans,{:.1f}'",
          is_styled ? lettering.styled(runs, font) : lettering.constant(text.text), text.centre.x,
          text.centre.y, is_styled && !is_svg_ ? "enhanced" : "noenhanced",
          text.upright ? "rotate by 90" : "", colour_of(text.ink), font);
    }
    for (const LegendMark& mark : sheet_->marks)
      curve(shape_of(mark), mark.stroke, pen_of(mark.stroke, mark.ink, mark.variant));
    std::vector<LineSegment> leaders;
    for (const Label& label : sheet_->labels) {
      if (const std::optional<LineSegment> leader = leader_of(label)) leaders.push_back(*leader);
    }
    lines(leaders, fine_pen());
    flush();
    return text_ + "unset multiplot\n";
  }

  void add_plot(const Plot& plot) {
    frame(plot.box);
    ticks('x', plot.x, plot.box.x);
    ticks('y', plot.y, plot.box.y);
    if (plot.panel->shading && plot.colour) shade(plot, *plot.panel->shading, *plot.colour);
    for (const Series& series : plot.panel->series) {
      if (series.stroke == Stroke::area) add_series(plot, series);
    }
    std::vector<LineSegment> rules;
    for (const double x : plot.panel->rules) {
      const double place = plot.place(x, 0).x;
      rules.push_back({{place, plot.box.y.low}, {place, plot.box.y.high}});
    }
    lines(rules, fine_pen());
    for (const Series& series : plot.panel->series) {
      if (series.stroke != Stroke::area) add_series(plot, series);
    }
    flush();
    if (!plot.colour) return;
    const Box bar{{plot.box.x.high + 0.6 * sheet_->font, plot.box.x.high + 1.5 * sheet_->font},
                  plot.box.y};
    frame(bar);
    add("unset xtics\nunset ytics");
    image(bar, {2, 300}, *plot.colour, [](Point along) { return along.y; });
    flush();
  }

 private:
  template <class... Arguments>
  void add(fmt::format_string<Arguments...> line, Arguments&&... arguments) {
    text_ += fmt::format(line, std::forward<Arguments>(arguments)...) + "\n";
  }

  void frame(const Box& box) {
    const Point size = sheet_->size;
    add("set lmargin at screen {}\nset rmargin at screen {}\nset bmargin at screen {}\nset tmargin "
        "at screen {}",
        box.x.low / size.x, box.x.high / size.x, box.y.low / size.y, box.y.high / size.y);
    add("set xrange [{}:{}]\nset yrange [{}:{}]", box.x.low, box.x.high, box.y.low, box.y.high);
  }

  void ticks(char axis, const Scale& scale, Interval side) {
    std::vector<std::string> places;
    for (const std::vector<double>* ticks : {&scale.minor_ticks, &scale.ticks}) {
      for (const double tick : *ticks) {
        const bool is_minor = std::ranges::count(scale.ticks, tick) == 0;
        places.push_back(
            fmt::format("'' {} {}", side.low + side.width() * scale.share(tick), is_minor ? 1 : 0));
      }
    }
    add("set {}tics ({}) scale 0.6,0.3", axis, fmt::join(places, ","));
  }

  void data(const std::string& rows, const std::string& style) {
    add("$data{} << END\n{}END", ++blocks_, rows);
    pending_.push_back(fmt::format("$data{} {}", blocks_, style));
  }

  void flush() {
    pending_.emplace_back("NaN");
    add("plot {}", fmt::join(pending_, ", "));
    pending_.clear();
  }

  [[nodiscard]] std::vector<Point> shape_of(const LegendMark& mark) const {
    const auto [x, y] = mark.centre;
    const double half = 0.9 * sheet_->font;
    const double up = 0.3 * sheet_->font;
    if (mark.stroke == Stroke::points) return {mark.centre};
    if (mark.stroke == Stroke::area)
      return {{x - half, y - up}, {x + half, y - up}, {x + half, y + up}, {x - half, y + up}};
    // gnuplot snaps a level line to the pixels, and leaves a notch at its start.
    if (mark.stroke != Stroke::outline) return {{x - half, y}, {x + half, y + 0.03}};
    std::vector<Point> ellipse;
    for (int step = 0; step <= 24; ++step)
      ellipse.push_back({x + 0.6 * half * cos(step * pi / 12), y + up * sin(step * pi / 12)});
    return ellipse;
  }

  /// The points that a dash of length 1 takes, as measured on each terminal's output.
  [[nodiscard]] double dash_unit(double width) const {
    if (is_pdf_) return 0.266 * std::max(width, 1.0);
    return (is_svg_ ? 0.5 : 0.65) * width;
  }

  void curve(const std::vector<Point>& points, Stroke stroke, const Pen& pen) {
    std::string rows;
    for (const auto& [x, y] : points)
      rows += abs(x) + abs(y) < 1e7 ? fmt::format("{:.2f} {:.2f}\n", x, y) : "\n";
    if (rows.find(' ') == std::string::npos) return;
    if (stroke == Stroke::area)
      return data(rows, fmt::format("with filledcurves closed fc rgb '{}' fs solid 1 noborder",
                                    pen.colour));
    if (stroke == Stroke::points)
      return data(rows, fmt::format("{} lc rgb '{}'", marker_style(pen), pen.colour));
    std::vector<double> dashes = pen.dashes;
    for (double& length : dashes) length /= dash_unit(pen.width);
    data(rows,
         fmt::format("with lines lw {} lc rgb '{}' {}", pen.width, pen.colour,
                     dashes.empty() ? "" : fmt::format("dt ({:.2f})", fmt::join(dashes, ","))));
  }

  void lines(const std::vector<LineSegment>& segments, const Pen& pen) {
    std::vector<Point> points;
    for (const auto& [from, to] : segments) points.insert(points.end(), {from, to, break_in_line});
    curve(points, Stroke::line, pen);
  }

  void add_series(const Plot& plot, const Series& series) {
    const std::vector<Point> points = points_of(plot, series, sheet_->font);
    Pen pen = pen_of(series.stroke, series.ink, series.variant);
    lines(bars_of(plot, series, sheet_->font), fine_pen(series.ink));
    if (plot.colour && !series.values.empty()) {
      const std::vector<double> edges = plot.colour->band_edges();
      std::vector<std::vector<Point>> bands(edges.size() - 1);
      for (std::size_t i = 0; i < points.size(); ++i) {
        const double share = share_on(*plot.colour, series.values[i]);
        if (!std::isnan(share)) bands[locate(edges, share).first].push_back(points[i]);
      }
      for (std::size_t k = 0; k < bands.size(); ++k)
        curve(bands[k], Stroke::points,
              {colour_at(0.5 * (edges[k] + edges[k + 1])), pen.width, {}, pen.marker, true});
      pen = {pen.colour, fine_pen().width, {}, pen.marker};
    }
    curve(points, series.stroke, pen);
  }

  /// Each pixel in the colour of its band, or white where there is no value.
  void image(const Box& box, std::array<int, 2> pixels, const Scale& scale,
             const std::function<double(Point)>& share_at) {
    const std::vector<double> edges = scale.band_edges();
    const std::size_t white = edges.size() - 1;
    std::string rows;
    for (int k = 0; k < pixels[1]; ++k) {
      for (int i = 0; i < pixels[0]; ++i) {
        const double share = share_at({(i + 0.5) / pixels[0], (k + 0.5) / pixels[1]});
        rows += fmt::format("{} ", std::isnan(share) ? white : locate(edges, share).first);
      }
      rows += "\n";
    }
    std::string palette;
    for (std::size_t k = 0; k < white; ++k)
      palette += fmt::format("{} '{}', ", k, colour_at(0.5 * (edges[k] + edges[k + 1])));
    add("set cbrange [0:{0}]\nset palette defined ({1}{0} '#ffffff')", white, palette);
    data(rows,
         fmt::format("matrix using ({}+($1+0.5)*{:e}):({}+($2+0.5)*{:e}):3 with image", box.x.low,
                     box.x.width() / pixels[0], box.y.low, box.y.width() / pixels[1]));
  }

  void shade(const Plot& plot, const Shading& shading, const Scale& scale) {
    const Box& box = plot.box;
    const auto pixels = [](Interval side) {
      return std::min(static_cast<int>(2.5 * side.width()), 700);
    };
    image(box, {pixels(box.x), pixels(box.y)}, scale,
          [&](Point along) { return share_on(scale, value_at(plot, shading, along)); });
    std::vector<Point> hatching;
    for (int line = 0; 5.0 * line < box.x.width() + box.y.width(); ++line) {
      bool open = false;
      for (int step = 0; 0.5 * step <= box.y.width() + 1; ++step) {
        const Point p{box.x.low - box.y.width() + 5.0 * line + 0.5 * step, box.y.low + 0.5 * step};
        const bool empty =
            box.contains(p) && std::isnan(value_at(plot, shading,
                                                   {(p.x - box.x.low) / box.x.width(),
                                                    (p.y - box.y.low) / box.y.width()}));
        if (empty != open) hatching.push_back(p);
        if (open && !empty) hatching.push_back(break_in_line);
        open = empty;
      }
    }
    curve(hatching, Stroke::line, fine_pen());
  }

  const Sheet* sheet_;
  bool is_svg_;
  bool is_pdf_;
  std::string text_;
  std::vector<std::string> pending_;
  int blocks_ = 0;
};

}  // namespace

std::string draw(const Figure& figure, const Canvas& canvas, std::string_view format) {
  const Sheet sheet = lay_out(figure, canvas);
  Script script(sheet, format);
  for (const Plot& plot : sheet.plots) script.add_plot(plot);
  Lettering lettering(format == "svg");
  std::string picture = lettering.filled(run_gnuplot(script.finish(lettering)));
  // gnuplot gives an SVG no physical size.
  const std::size_t tag = format == "svg" ? picture.find("<svg ") : std::string::npos;
  if (tag != std::string::npos)
    picture.insert(
        tag + 5, fmt::format(R"(width="{:.0f}pt" height="{:.0f}pt" )", sheet.size.x, sheet.size.y));
  return picture;
}

}  // namespace dptrain

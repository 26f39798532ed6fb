// A laid-out figure as a gnuplot script. Its coordinates are the sheet's points throughout.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <functional>

#include "base/error.hpp"
#include "output/figures/gnuplot.hpp"
#include "output/figures/layout.hpp"
#include "output/figures/lettering.hpp"

namespace dptrain {
namespace {

using namespace layout;

constexpr double dots_per_point = 300.0 / 72;

std::string colour_of(Ink ink) {
  constexpr std::array<std::string_view, 8> colours{"0072B2", "D55E00", "009E73", "B0558A",
                                                    "C98A00", "3A9AD0", "000000", "8C8C8C"};
  return fmt::format("rgb '#{}'", colours.at(static_cast<std::size_t>(ink)));
}

std::string pen(Stroke stroke, Ink ink) {
  constexpr std::array<std::string_view, 4> lines{"lw 0.9", "lw 0.9 dt (5,3)", "lw 1.5 dt (1,3)",
                                                  "lw 1.8"};
  if (stroke == Stroke::points)
    return fmt::format("pt {} ps 0.55 lw 0.7 lc {}",
                       std::array{6, 4, 8, 12, 10, 14, 7, 2}.at(static_cast<std::size_t>(ink)),
                       colour_of(ink));
  if (stroke == Stroke::area) return "fc rgb '#DCE6EE' fs solid 1 noborder";
  return fmt::format("{} lc {}", lines.at(static_cast<std::size_t>(stroke)), colour_of(ink));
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
  const auto [i, s] = locate(shading.x, plot.x.si_at(along.x));
  const auto [k, t] = locate(shading.y, plot.y.si_at(along.y));
  const auto node = [&, row = i, column = k](std::size_t di, std::size_t dk) {
    return shading.values[(row + di) * shading.y.size() + column + dk];
  };
  const double smooth =
      blend(s, blend(t, node(0, 0), node(0, 1)), blend(t, node(1, 0), node(1, 1)));
  return std::isfinite(smooth) ? smooth : node(s > 0.5 ? 1 : 0, t > 0.5 ? 1 : 0);
}

class Script {
 public:
  Script(const Sheet& sheet, std::string_view format) : sheet_(&sheet) {
    const Point size = sheet.size;
    add("set encoding utf8");
    if (format == "svg") {
      add("set terminal svg size {:.0f},{:.0f} dynamic noenhanced font 'DejaVu Sans,{}' background "
          "'#ffffff' butt\nset pointsize 1",
          size.x, size.y, sheet.font);
    } else if (format == "png") {
      add("set terminal pngcairo size {:.0f},{:.0f} noenhanced font 'DejaVu Sans,{}' fontscale {} "
          "linewidth {} pointscale {} dashlength 2.5 butt",
          size.x * dots_per_point, size.y * dots_per_point, sheet.font, 0.75 * dots_per_point,
          dots_per_point, dots_per_point * 0.9);
    } else if (format == "pdf") {
      add("set terminal pdfcairo size {}in,{}in noenhanced font 'DejaVu Sans,{}' fontscale 0.75 "
          "linewidth 2 pointscale 0.9 butt",
          size.x / 72, size.y / 72, sheet.font);
    } else {
      throw InputError("", fmt::format("a figure is .svg, .png or .pdf, not {}", quote(format)));
    }
    add("unset key\nunset colorbox\nset border lw 0.6 front\nset format ''\nset tics scale 0.6 "
        "front\nset clip two\nset style textbox opaque noborder margins 0.3,0.1\nset multiplot");
  }

  std::string finish(Lettering& lettering) {
    frame({{0, sheet_->size.x}, {0, sheet_->size.y}});
    add("unset border\nunset tics");
    for (const Text& text : sheet_->texts) {
      add("set label {} at {:.2f},{:.2f} center front noenhanced {} tc {} font 'DejaVu "
          "Sans,{:.1f}'",
          lettering.constant(text.text), text.centre.x, text.centre.y,
          text.upright ? "rotate by 90" : "", colour_of(text.ink), text.size * sheet_->font);
      const Box box = sheet_->box_of(text);
      if (text.boxed)
        add("set object rectangle from {:.2f},{:.2f} to {:.2f},{:.2f} back fc rgb '#ffffff' fs "
            "solid 1 noborder",
            box.x.low + 0.5, box.y.low + 0.8, box.x.high - 0.5, box.y.high - 0.8);
    }
    for (const auto& [centre, stroke, ink] : sheet_->marks) {
      const double half = stroke == Stroke::points ? 0 : 0.9 * sheet_->font;
      curve({{centre.x - half, centre.y}, {centre.x + half, centre.y}}, stroke, ink);
    }
    flush();
    return text_ + "unset multiplot\n";
  }

  void add_plot(const Plot& plot) {
    frame(plot.box);
    ticks('x', plot.x, plot.box.x);
    ticks('y', plot.y, plot.box.y);
    if (plot.panel->shading && plot.colour) shade(plot, *plot.panel->shading, *plot.colour);
    for (const Series& series : plot.panel->series) {
      std::vector<Point> points;
      points.reserve(series.x.size());
      for (std::size_t i = 0; i < series.x.size(); ++i)
        points.push_back(plot.place(series.x[i], series.y[i]));
      curve(points, series.stroke, series.ink);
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
    std::vector<double> places;
    places.reserve(scale.ticks.size());
    for (const double tick : scale.ticks)
      places.push_back(side.low + side.width() * scale.share(tick));
    add("set {}tics ({}) scale 0.6", axis, fmt::join(places, ","));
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

  void curve(const std::vector<Point>& points, Stroke stroke, Ink ink) {
    std::string rows;
    for (const auto& [x, y] : points)
      rows += abs(x) + abs(y) < 1e7 ? fmt::format("{:.2f} {:.2f}\n", x, y) : "\n";
    if (rows.find(' ') == std::string::npos) return;
    const char* const style = stroke == Stroke::area ? "filledcurves closed" : "lines";
    data(rows,
         fmt::format("with {} {}", stroke == Stroke::points ? "points" : style, pen(stroke, ink)));
  }

  /// Bands of viridis, whose lightness rises steadily, with an edge at each tick and between ticks.
  void image(const Box& box, std::array<int, 2> pixels, const Scale& scale,
             const std::function<double(Point)>& share_at) {
    std::vector<double> edges{0, 1};
    for (std::size_t i = 0; i < scale.ticks.size(); ++i) {
      const double here = scale.share(scale.ticks[i]);
      const double step = i + 1 < scale.ticks.size()
                              ? scale.share(scale.ticks[i + 1]) - here
                              : here - scale.share(scale.ticks[i > 0 ? i - 1 : 0]);
      edges.insert(edges.end(), {here, between(here + 0.5 * step, 0, 1),
                                 i == 0 ? at_least(here - 0.5 * step, 0.0) : here});
    }
    std::ranges::sort(edges);
    std::string rows;
    for (int k = 0; k < pixels[1]; ++k) {
      for (int i = 0; i < pixels[0]; ++i) {
        const double share = share_at({(i + 0.5) / pixels[0], (k + 0.5) / pixels[1]});
        const std::size_t band = locate(edges, between(share, 1e-9, 1 - 1e-9)).first;
        rows += std::isnan(share) ? "104 "
                                  : fmt::format("{:.0f} ", 50 * (edges[band] + edges[band + 1]));
      }
      rows += "\n";
    }
    add("set cbrange [0:104]\nset palette defined (0 '#440154', 12.5 '#472d7b', 25 '#3b528b', 37.5 "
        "'#2c728e', 50 '#21918c', 62.5 '#28ae80', 75 '#5ec962', 87.5 '#addc30', 101 '#fde725', 102 "
        "'#ffffff', 104 '#ffffff')");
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
          [&](Point along) { return scale.share(scale.unit(value_at(plot, shading, along))); });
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
        if (open && !empty) hatching.push_back({not_a_number, not_a_number});
        open = empty;
      }
    }
    curve(hatching, Stroke::line, Ink::grey);
  }

  const Sheet* sheet_;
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

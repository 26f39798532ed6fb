// Works out a figure's scales, ticks and margins.

#include "output/figures/layout.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace dptrain::layout {
namespace {

constexpr double points_per_metre = 72 / 0.0254;
constexpr double line_height = 1.35;

std::vector<double> log_ticks(Interval range, double room) {
  const double decades = std::log10(range.high / range.low);
  if (decades < 0.8) return round_values(range, room);
  const std::vector<double> factors =
      3 * decades <= room + 1 ? std::vector{1.0, 2.0, 5.0} : std::vector{1.0};
  const auto stride = std::lround(std::ceil(decades / room));
  std::vector<double> ticks;
  for (auto n = std::lround(std::floor(std::log10(range.low)));
       power(10, static_cast<double>(n)) <= range.high * 1.0001; n += stride) {
    for (const double factor : factors) {
      const double tick = factor * power(10, static_cast<double>(n));
      if (tick >= range.low * 0.9999 && tick <= range.high * 1.0001) ticks.push_back(tick);
    }
  }
  return ticks;
}

/// At round times of day, or at midnights.
std::vector<double> clock_ticks(Interval range, double room) {
  constexpr std::array steps{1,   2,   5,    10,   15,   30,    60,    120,   300,
                             600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400};
  const auto* const found = std::ranges::lower_bound(steps, range.width() / room);
  const double step = found == steps.end() ? seconds_in_day : *found;
  std::vector<double> ticks = round_values({range.low / step, range.high / step},
                                           found == steps.end() ? room : range.width() / step);
  std::erase_if(ticks, [](double tick) { return tick != std::round(tick); });
  for (double& tick : ticks) tick *= step;
  return ticks;
}

std::vector<double> values_along(const Panel& panel, bool horizontal) {
  std::vector<double> values;
  if (panel.shading) return horizontal ? panel.shading->x : panel.shading->y;
  for (const Series& series : panel.series) {
    for (std::size_t i = 0; i < series.x.size(); ++i) {
      if (std::isfinite(series.x[i] + series.y[i]))
        values.push_back(horizontal ? series.x[i] : series.y[i]);
    }
  }
  return values;
}

double widest_tick(const Scale& scale) {
  double width = 0;
  for (const double tick : scale.ticks) width = std::max(width, text_width(Scale::tick_text(tick)));
  return width;
}

class Composer {
 public:
  Composer(const Figure& figure, const Canvas& canvas) : figure_(&figure), font_(canvas.font_size) {
    sheet_.size = {canvas.width * points_per_metre,
                   (std::isnan(canvas.height) ? canvas.width * figure.aspect : canvas.height) *
                       points_per_metre};
    sheet_.font = font_;
    top_ = sheet_.size.y - 0.4 * font_;
  }

  Sheet compose(bool may_grow) {
    add_title();
    add_legend();
    // A long title or legend adds to the height, and does not squeeze the plot.
    const double extra = may_grow ? at_least(sheet_.size.y - top_ - 0.12 * sheet_.size.y, 0.0) : 0;
    for (Text& text : sheet_.texts) text.centre.y += extra;
    for (LegendMark& mark : sheet_.marks) mark.centre.y += extra;
    sheet_.size.y += extra;
    top_ += extra;
    add_plots();
    for (const Plot& plot : sheet_.plots) {
      add_axis_texts(plot, &plot == &sheet_.plots.back());
      place_labels(plot, sheet_);
    }
    return sheet_;
  }

 private:
  /// Shrinks a text that is too long for its room, and at last cuts it.
  void add_fitted(Text text, double room) {
    text.size = between(room / (font_ * text_width(text.text) + tiny), 0.7, 1);
    while (text.size * font_ * text_width(text.text) > room * 1.001 && text.text.size() > 6) {
      std::size_t length = text.text.size() - 4;
      while ((text.text[length] & 0xC0) == 0x80) --length;
      text.text = text.text.substr(0, length) + "…";
    }
    sheet_.texts.push_back(text);
  }

  void add_title() {
    const double room = sheet_.size.x - font_;
    std::string rest = printable(figure_->title.substr(0, figure_->title.find(' ', 500)));
    for (int line = 0; !rest.empty(); ++line) {
      std::size_t end = rest.size();
      while (line < 2 && font_ * text_width(rest.substr(0, end)) > room && end > 0 &&
             rest.rfind(' ', end - 1) != std::string::npos)
        end = rest.rfind(' ', end - 1);
      add_fitted({rest.substr(0, end), {sheet_.size.x / 2, top_ - 0.5 * line_height * font_}},
                 room);
      rest.erase(0, end + 1);
      top_ -= line_height * font_;
    }
  }

  void add_legend() {
    std::vector<Series> entries;
    for (const Panel& panel : figure_->panels) {
      if (panel.shading &&
          std::ranges::any_of(panel.shading->values, [](double v) { return std::isnan(v); }) &&
          entries.empty())
        entries.push_back({"hatched: choked, or no answer", "", Stroke::area});
      for (const Series& series : panel.series) {
        if (!series.legend.empty() &&
            std::ranges::find(entries, series.legend, &Series::legend) == entries.end())
          entries.push_back({series.legend, "", series.stroke, series.ink});
      }
    }
    const double room = sheet_.size.x - font_;
    const auto width = [&](const Series& entry) {
      return std::min(room, font_ * (3.2 + text_width(entry.legend)));
    };
    for (auto first = entries.begin(); first != entries.end(); top_ -= line_height * font_) {
      double total = 0;
      auto last = first;
      while (last != entries.end() && total + width(*last) <= room) total += width(*last++);
      const double y = top_ - 0.5 * line_height * font_;
      for (double x = 0.5 * (sheet_.size.x - total); first != last; x += width(*first++)) {
        if (first->stroke != Stroke::area)
          sheet_.marks.push_back({{x + 1.2 * font_, y}, first->stroke, first->ink});
        add_fitted({first->legend, {x + 0.5 * width(*first) + font_, y}},
                   width(*first) - 3.19 * font_);
      }
    }
  }

  void add_plots() {
    const std::vector<Panel>& panels = figure_->panels;
    double heights = 0;
    std::vector<double> along;
    for (const Panel& panel : panels) {
      heights += panel.height;
      std::ranges::copy(values_along(panel, true), std::back_inserter(along));
    }
    const double gap = 1.1 * font_;
    const double usable = top_ - 2.7 * font_ - gap * static_cast<double>(panels.size());
    const bool shaded = panels.front().shading.has_value();
    const double margin = shaded ? 0 : 0.04;
    Interval sides{0, 1.6 * font_};
    for (const Panel& panel : panels) {
      const Interval vertical{top_ - 0.6 * font_ - usable * panel.height / heights,
                              top_ - 0.6 * font_};
      top_ = vertical.low - gap + 0.6 * font_;
      const double room = between(vertical.width() / (2.4 * font_), 2.5, 7);
      Plot& plot = sheet_.plots.emplace_back(
          Plot{&panel,
               {{}, vertical},
               Scale(panel.x, figure_->display, along, between(sheet_.size.x / (7 * font_), 3, 8),
                     margin),
               Scale(panel.y, figure_->display, values_along(panel, false), room, 1.5 * margin),
               {}});
      if (panel.shading)
        plot.colour.emplace(panel.shading->scale, figure_->display, panel.shading->values, room, 0);
      sides.low = std::max(sides.low, font_ * (2.1 + widest_tick(plot.y)));
      if (plot.colour) sides.high = std::max(sides.high, font_ * (3.7 + widest_tick(*plot.colour)));
    }
    for (Plot& plot : sheet_.plots) {
      plot.box.x = {sides.low, sheet_.size.x - sides.high};
      if (plot.box.x.width() < 4 * font_ || plot.box.y.width() < font_)
        throw InputError("--size", "is too small for this font size");
    }
  }

  void add_axis_texts(const Plot& plot, bool is_lowest) {
    const auto middle = [](Interval side) { return 0.5 * (side.low + side.high); };
    const Box& box = plot.box;
    for (const double tick : plot.y.ticks) {
      const std::string text = Scale::tick_text(tick);
      sheet_.texts.push_back({text,
                              {box.x.low - font_ * (0.35 + 0.5 * text_width(text)),
                               box.y.low + box.y.width() * plot.y.share(tick)}});
    }
    add_fitted({plot.y.title, {0.9 * font_, middle(box.y)}, Ink::black, true},
               box.y.width() + font_);
    if (const auto& colour = plot.colour) {
      for (const double tick : colour->ticks) {
        const std::string text = Scale::tick_text(tick);
        sheet_.texts.push_back({text,
                                {box.x.high + font_ * (1.9 + 0.5 * text_width(text)),
                                 box.y.low + box.y.width() * colour->share(tick)}});
      }
      add_fitted({colour->title, {sheet_.size.x - 0.9 * font_, middle(box.y)}, Ink::black, true},
                 box.y.width() + font_);
    }
    if (!is_lowest) return;
    for (const double tick : plot.x.ticks) {
      const Text text{plot.x.label_at(tick),
                      {box.x.low + box.x.width() * plot.x.share(tick), box.y.low - 0.95 * font_}};
      if (tick == plot.x.ticks.front() ||
          !sheet_.box_of(text).overlaps(sheet_.box_of(sheet_.texts.back())))
        sheet_.texts.push_back(text);
    }
    add_fitted({plot.x.title, {middle(box.x), 0.95 * font_}}, box.x.width() + 2 * font_);
  }

  const Figure* figure_;
  double font_;
  double top_ = 0;
  Sheet sheet_;
};

}  // namespace

Scale::Scale(const FigureAxis& axis, const Display& display, std::span<const double> values,
             double room, double margin)
    : title(display.heading(axis.name, axis.dimension)),
      unit(display.unit(axis.dimension)),
      logarithmic(axis.logarithmic),
      range{infinity, -infinity},
      clock(axis.clock),
      midnight(axis.midnight) {
  for (const double value : values) {
    if (std::isfinite(value))
      range = {std::min(range.low, unit(value)), std::max(range.high, unit(value))};
  }
  if (range.low > range.high) range = {1, 1};
  logarithmic = logarithmic && range.low > 0;
  if (range.width() <= 1e-9 * abs(range.high))
    range = range.high == 0
                ? Interval{-1, 1}
                : Interval{range.low - 0.05 * abs(range.low), range.high + 0.05 * abs(range.high)};
  const double pad = margin * (logarithmic ? log(range.high / range.low) : range.width());
  range = logarithmic ? Interval{range.low * exp(-pad), range.high * exp(pad)}
                      : Interval{range.low - pad, range.high + pad};
  if (std::isfinite(axis.range.low)) range.low = unit(axis.range.low);
  if (std::isfinite(axis.range.high)) range.high = unit(axis.range.high);
  ticks = logarithmic ? log_ticks(range, room) : round_values(range, room);
  if (clock != TimeStyle::Kind::seconds) ticks = clock_ticks(range, room);
  if (ticks.size() < 2) ticks = round_values(range, 2 * room);
}

std::string Scale::label_at(double tick) const {
  if (clock == TimeStyle::Kind::seconds) return tick_text(tick);
  if (clock == TimeStyle::Kind::date && time_of_day(tick) == 0)
    return day_and_month(midnight + tick);
  const bool has_seconds =
      std::ranges::any_of(ticks, [](double t) { return std::fmod(t, 60) != 0; });
  return clock_text(time_of_day(tick)).substr(0, has_seconds ? std::string::npos : 5);
}

double text_width(std::string_view text) {
  double width = 0;
  for (const char c : text) {
    if ((c & 0xC0) == 0x80) continue;
    const bool narrow = std::string_view(" .,:;'|()[]/-fijlrt").find(c) != std::string_view::npos;
    const bool wide = std::string_view("mwMW%@").find(c) != std::string_view::npos;
    width += 0.63 - (narrow ? 0.28 : 0) + (wide ? 0.3 : 0) + (c >= 'A' && c <= 'Z' ? 0.07 : 0);
  }
  return width;
}

Box Sheet::box_of(const Text& text) const {
  Point half{0.5 * font * text.size * (text_width(text.text) + 0.3), 0.55 * font * text.size};
  if (text.upright) std::swap(half.x, half.y);
  return {{text.centre.x - half.x, text.centre.x + half.x},
          {text.centre.y - half.y, text.centre.y + half.y}};
}

Sheet lay_out(const Figure& figure, const Canvas& canvas) {
  if (!Interval{0.02, 1}.contains(canvas.width) || canvas.height < 0.02 || canvas.height > 1)
    throw InputError("--size", "each side must be from 20 to 1000 mm");
  if (!Interval{3, 72}.contains(canvas.font_size))
    throw InputError("--font-size", "must be from 3 to 72");
  return Composer(figure, canvas).compose(std::isnan(canvas.height));
}

}  // namespace dptrain::layout

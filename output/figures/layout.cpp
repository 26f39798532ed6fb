// Sets a figure's title, key, panels and axis texts on the sheet.

#include "output/figures/layout.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "output/figures/key.hpp"
#include "output/figures/plot_fitting.hpp"

namespace dptrain::layout {
namespace {

constexpr double points_per_metre = 72 / 0.0254;

// In font sizes.
constexpr double line_height = 1.35;
constexpr double panel_gap = 1.1;
constexpr double below_panels = 3.15;
constexpr double lowest_panel = 7.5;  // for the ticks' labels to fit
constexpr double key_size = 0.92;

double widest_tick(const Scale& scale) {
  double width = 0;
  for (const double tick : scale.ticks) width = std::max(width, text_width(scale.label_at(tick)));
  return width;
}

/// It works from the top down, with heights below the top edge, until the sheet's own is known.
class Composer {
 public:
  Composer(const Figure& figure, const Canvas& canvas)
      : figure_(&figure), font_(canvas.font_size), may_grow_(std::isnan(canvas.height)) {
    sheet_.size = {canvas.width * points_per_metre,
                   (may_grow_ ? canvas.width * figure.aspect : canvas.height) * points_per_metre};
    sheet_.font = font_;
  }

  Sheet compose() {
    // The key lists what finds no room as a label, and on a fixed sheet it takes from that room.
    std::vector<KeyEntry> key = key_of(*figure_, {}, {});
    FittedPlots fitted = fit_below(key);
    for (int round = 0; round < 3; ++round) {
      const std::vector<KeyEntry> needed = key_of(*figure_, fitted.labels, fitted.numbering);
      if (std::ranges::equal(needed, key, {}, &KeyEntry::text, &KeyEntry::text)) break;
      key = needed;
      if (!may_grow_ && round < 2) fitted = fit_below(key);
    }
    add_head(key);
    if (may_grow_) sheet_.size.y = fitted.plots.front().box.y.high + 0.6 * font_ + head_;
    for (Text& text : sheet_.texts) text.centre.y += sheet_.size.y;
    for (LegendMark& mark : sheet_.marks) mark.centre.y += sheet_.size.y;
    sheet_.plots = std::move(fitted.plots);
    sheet_.labels = std::move(fitted.labels);
    for (const Plot& plot : sheet_.plots) add_axis_texts(plot, &plot == &sheet_.plots.back());
    for (const Label& label : sheet_.labels) sheet_.texts.push_back(label.text);
    return sheet_;
  }

 private:
  [[nodiscard]] double length_of(const Text& text) const {
    const Box box = sheet_.box_of(text);
    return text.upright ? box.y.width() : box.x.width();
  }

  /// Shrinks a text that is too long for its room, and at last cuts it.
  void add_fitted(Text text, double room) {
    text.size *= between(room / length_of(text), text.is_formula ? 0.1 : 0.7, 1);
    while (length_of(text) > room * 1.001 && text.text.size() > 6 && !text.is_formula) {
      std::size_t length = text.text.size() - 4;
      while (length > 0 && (text.text[length] & 0xC0) == 0x80) --length;
      text.text = text.text.substr(0, length) + "…";
    }
    sheet_.texts.push_back(text);
  }

  double next_line() {
    head_ += line_height * font_;
    return 0.5 * line_height * font_ - head_;
  }

  void add_head(const std::vector<KeyEntry>& key) {
    sheet_.texts.clear();
    sheet_.marks.clear();
    head_ = 0.4 * font_;
    add_title();
    add_key(key);
  }

  void add_title() {
    const double room = sheet_.size.x - font_;
    std::string rest = printable(figure_->title.substr(0, figure_->title.find(' ', 500)));
    for (int line = 0; !rest.empty(); ++line) {
      std::size_t end = rest.size();
      while (line < 2 && font_ * text_width(rest.substr(0, end)) > room && end > 0 &&
             rest.rfind(' ', end - 1) != std::string::npos)
        end = rest.rfind(' ', end - 1);
      add_fitted({rest.substr(0, end), {sheet_.size.x / 2, next_line()}}, room);
      rest.erase(0, end + 1);
    }
  }

  void add_key(const std::vector<KeyEntry>& entries) {
    const double room = sheet_.size.x - 0.2 * font_;
    const double spacing = 0.9 * font_;
    const auto text_of = [](const KeyEntry& entry) {
      return Text{.text = entry.text, .size = key_size, .is_italic = entry.is_italic};
    };
    const auto indent = [&](const KeyEntry& entry) {
      if (!entry.mark) return 0.0;
      return font_ * (entry.mark->stroke == Stroke::points ? 1 : 2.2);
    };
    const auto width = [&](const KeyEntry& entry) {
      return std::min(room, indent(entry) + length_of(text_of(entry)) + spacing);
    };
    for (auto first = entries.begin(); first != entries.end();) {
      double total = 0;
      auto last = first;
      while (last != entries.end() && total + width(*last) <= room &&
             (last == first || !last->starts_line))
        total += width(*last++);
      const double y = next_line();
      for (double x = 0.5 * (sheet_.size.x - total + spacing); first != last;
           x += width(*first++)) {
        if (const std::optional<LegendMark>& mark = first->mark)
          sheet_.marks.emplace_back(*mark).centre = {x + 0.5 * indent(*first) - 0.15 * font_, y};
        const double length = width(*first) - indent(*first) - spacing;
        Text text = text_of(*first);
        text.centre = {x + indent(*first) + 0.5 * length, y};
        add_fitted(text, length);
      }
    }
  }

  /// Enough for its ticks, and for its titles in a slightly smaller type.
  [[nodiscard]] double least_height(const Panel& panel) const {
    double height = lowest_panel * font_;
    for (const FigureAxis* axis : {&panel.y, panel.shading ? &panel.shading->scale : &panel.y}) {
      const Scale scale(*axis, figure_->display, {}, 3, 0);
      const Text title{.text = scale.title, .is_formula = scale.is_formula};
      height = std::max(height, std::min(0.9 * length_of(title), 20 * font_));
    }
    return height;
  }

  FittedPlots fit_below(const std::vector<KeyEntry>& key) {
    add_head(key);
    const std::vector<Panel>& panels = figure_->panels;
    // On a sheet that may grow, a long title or key does not squeeze the plot.
    const double usable =
        sheet_.size.y - (may_grow_ ? 0.12 * sheet_.size.y : head_) -
        font_ * (below_panels + 0.6 + panel_gap * static_cast<double>(panels.size() - 1));
    double heights = 0;
    for (const Panel& panel : panels) heights += panel.height;
    std::vector<Box> boxes(panels.size());
    double bottom = below_panels * font_;
    for (std::size_t i = panels.size(); i-- > 0;) {
      const double height =
          std::max(usable * panels[i].height / heights, may_grow_ ? least_height(panels[i]) : 0);
      boxes[i] = {{5 * font_, sheet_.size.x - font_}, {bottom, bottom + height}};
      bottom += height + panel_gap * font_;
    }
    return fit_plots(*figure_, boxes, font_, [&](std::vector<Plot>& plots) { set_sides(plots); });
  }

  void set_sides(std::vector<Plot>& plots) const {
    const Scale& across = plots.front().x;
    Interval sides{0, font_ * (0.3 + 0.5 * widest_tick(across))};
    for (const Plot& plot : plots) {
      sides.low = std::max(sides.low, font_ * (2.1 + widest_tick(plot.y)));
      if (plot.colour) sides.high = std::max(sides.high, font_ * (3.7 + widest_tick(*plot.colour)));
    }
    for (Plot& plot : plots) {
      plot.box.x = {sides.low, sheet_.size.x - sides.high};
      if (plot.box.x.width() < 4 * font_ || plot.box.y.width() < font_)
        throw InputError("--size", "is too small for this font size");
      const auto ticks = static_cast<double>(plot.x.ticks.size());
      if (ticks * font_ * (widest_tick(plot.x) + 0.4) > plot.box.x.width()) plot.x.thin_ticks();
    }
  }

  /// In smaller type if they crowd. Only if that is not enough are some left out.
  void add_tick_labels(const Scale& scale, const std::function<Point(double, double)>& centre_of) {
    std::vector<Text> labels;
    for (const double size : {1.0, 0.85, 0.7}) {
      labels.clear();
      for (const double tick : scale.ticks) {
        const std::string label = scale.label_at(tick);
        const Text text{.text = label,
                        .centre = centre_of(scale.share(tick), size * font_ * text_width(label)),
                        .size = size};
        if (labels.empty() || !sheet_.box_of(text).overlaps(sheet_.box_of(labels.back())))
          labels.push_back(text);
      }
      if (labels.size() == scale.ticks.size()) break;
    }
    sheet_.texts.insert(sheet_.texts.end(), labels.begin(), labels.end());
  }

  void add_axis_texts(const Plot& plot, bool is_lowest) {
    const Box& box = plot.box;
    const auto along = [](Interval side, double share) { return side.low + share * side.width(); };
    const auto add_title_of = [&](const Scale& scale, Point centre, bool upright, double room) {
      add_fitted({.text = scale.title,
                  .centre = centre,
                  .upright = upright,
                  .is_formula = scale.is_formula},
                 room);
    };
    const auto add_upright = [&](const Scale& scale, double edge, double outward, double title_x) {
      add_tick_labels(scale, [&](double share, double width) {
        return Point{edge + outward * 0.5 * width, along(box.y, share)};
      });
      add_title_of(scale, {title_x, along(box.y, 0.5)}, true, box.y.width() + font_);
    };
    add_upright(plot.y, box.x.low - 0.35 * font_, -1, 0.85 * font_);
    if (plot.colour)
      add_upright(*plot.colour, box.x.high + 1.9 * font_, 1, sheet_.size.x - 0.9 * font_);
    if (!is_lowest) return;
    add_tick_labels(plot.x, [&](double share, double /*width*/) {
      return Point{along(box.x, share), box.y.low - 1.11 * font_};
    });
    add_title_of(plot.x, {along(box.x, 0.5), 0.85 * font_}, false, box.x.width() + font_);
  }

  const Figure* figure_;
  double font_;
  bool may_grow_;
  double head_ = 0;  // the height of the title and the key
  Sheet sheet_;
};

}  // namespace

Sheet lay_out(const Figure& figure, const Canvas& canvas) {
  if (!Interval{0.02, 1}.contains(canvas.width) || canvas.height < 0.02 || canvas.height > 1)
    throw InputError("--size", "each side must be from 20 to 1000 mm");
  if (!Interval{3, 72}.contains(canvas.font_size))
    throw InputError("--font-size", "must be from 3 to 72");
  return Composer(figure, canvas).compose();
}

}  // namespace dptrain::layout

#include "jobs/plot/style.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cases/tables/stamps.hpp"
#include "jobs/plot/sources.hpp"
#include "output/figures/formula.hpp"
#include "output/figures/key.hpp"

namespace dptrain {
namespace {

constexpr std::size_t most_levels = 50;
/// Panels that a figure has only at times.
constexpr std::array<std::string_view, 3> occasional_panels{"opened", "velocity", "status"};

std::vector<std::string> panel_names(const Figure& figure) {
  std::vector<std::string> names = names_of(figure.panels);
  std::erase(names, "");
  return names;
}

/// Whether there was anything to hide.
bool hide_layer(Figure& figure, const std::string& name) {
  if (name == "key") {
    const bool has_entries = !layout::key_of(figure, {}, {}).empty();
    figure.has_key = false;
    return has_entries;
  }
  bool was_there = false;
  for (Panel& panel : figure.panels) {
    if (name == "elements") was_there = !std::exchange(panel.rules, {}).empty() || was_there;
    was_there = std::erase_if(panel.series, [&](const Series& s) { return s.layer == name; }) > 0 ||
                was_there;
    for (Series& series : panel.series) {
      if (name == "labels" && !series.label.empty()) was_there = true;
      if (name != "bars" || (series.x_error.empty() && series.y_error.empty())) continue;
      series.x_error = series.y_error = {};
      was_there = true;
    }
    if (std::ranges::all_of(panel.series, [](const Series& s) { return s.values.empty(); }))
      panel.colour.reset();
  }
  if (name == "labels") figure.has_labels = false;
  return was_there;
}

void choose_parts(Figure& figure, const FigureStyle& style) {
  const auto total_height = [&] {
    double total = 0;
    for (const Panel& panel : figure.panels) total += panel.height;
    return total;
  };
  const double before = total_height();
  const std::vector<std::string> all = panel_names(figure);
  if (!style.panels.empty()) {
    if (all.empty()) throw InputError("--panels", "this figure has only one");
    std::vector<Panel> kept;
    for (const std::string& name : style.panels) {
      if (same_name(name, "opened") && all == std::vector<std::string>{"plain"})
        throw InputError("--panels", "this space cannot be opened up any further");
      if (find_named(kept, name) == nullptr)
        kept.push_back(require_named(figure.panels, name, "--panels", "panel"));
    }
    figure.panels = std::move(kept);
  }
  std::vector<std::string> known(layer_names.begin(), layer_names.end());
  known.insert(known.end(), all.begin(), all.end());
  for (const std::string& typed : style.hide) {
    const std::string name = folded(typed);
    if (std::ranges::count(known, name) + std::ranges::count(occasional_panels, name) == 0)
      throw InputError("--hide", fmt::format("unknown layer or panel {}; {}", quote(typed),
                                             suggestion(name, known)));
    if (std::erase_if(figure.panels, [&](const Panel& p) { return p.name == name; }) == 0 &&
        !hide_layer(figure, name))
      figure.warnings.push_back(fmt::format("--hide {} has no effect: this figure has none", name));
  }
  if (std::ranges::all_of(figure.panels,
                          [](const Panel& p) { return p.series.empty() && !p.shading; }))
    throw InputError("--hide", "leaves nothing to draw");
  if (total_height() < before)
    figure.aspect =
        std::max(figure.aspect * total_height() / before, std::min(figure.aspect, Figure().aspect));
}

/// One axis of a figure, which several panels may share, with every value along it.
struct SharedAxis {
  std::string name;
  std::vector<FigureAxis*> uses = {};
  std::vector<double> values = {};
};

/// The horizontal axis, and the different vertical axes and colour scales from the top down.
std::array<std::vector<SharedAxis>, 3> axes_of(Figure& figure) {
  std::array<std::vector<SharedAxis>, 3> axes;
  const auto add = [&](std::size_t kind, FigureAxis& axis, const Panel& panel,
                       std::vector<double> Series::*of_series,
                       std::vector<double> Shading::*of_shading) {
    std::vector<SharedAxis>& list = axes.at(kind);
    auto found = kind == 0 ? list.begin() : std::ranges::find(list, axis.name, &SharedAxis::name);
    if (found == list.end()) found = list.insert(found, {axis.name});
    found->uses.push_back(&axis);
    if (panel.shading)
      std::ranges::copy((*panel.shading).*of_shading, std::back_inserter(found->values));
    for (const Series& series : panel.series)
      std::ranges::copy(series.*of_series, std::back_inserter(found->values));
  };
  for (Panel& panel : figure.panels) {
    add(0, panel.x, panel, &Series::x, &Shading::x);
    add(1, panel.y, panel, &Series::y, &Shading::y);
    if (panel.shading) add(2, panel.shading->scale, panel, &Series::values, &Shading::values);
    if (panel.colour) add(2, *panel.colour, panel, &Series::values, &Shading::values);
  }
  return axes;
}

/// "x", "y", "y2", "colour" and so on.
std::string axis_word(const char* kind, std::size_t index) {
  return index == 0 ? kind : fmt::format("{}{}", kind, index + 1);
}

class AxisStyler {
 public:
  AxisStyler(Figure& figure, const FigureStyle& style) : figure_(&figure), style_(&style) {}

  void apply() {
    auto axes = axes_of(*figure_);
    apply_to(axes[0], "x", style_->x);
    apply_to(axes[1], "y", style_->y);
    apply_to(axes[2], "colour", style_->colour);
    check_count(axes[2], "--levels", style_->levels.size());
    for (std::size_t k = 0; k < style_->levels.size(); ++k) {
      for (FigureAxis* axis : axes[2][k].uses) {
        require_numbers(*axis, "--levels");
        axis->levels = levels_on_axis(style_->levels[k], *axis, figure_->display, "--levels");
        if (!axis->levels.empty() && axis->logarithmic &&
            !(figure_->display.unit(axis->dimension)(axis->levels[0]) > 0))
          throw InputError("--levels",
                           "must be above 0 on a logarithmic scale; or add --linear colour");
      }
    }
    for (const auto& [flag, words] :
         {std::pair("--log", &style_->logarithmic), {"--linear", &style_->linear}}) {
      for (const std::string& word : *words) {
        if (std::ranges::count(words_, spelt(word)) == 0)
          throw InputError(flag, fmt::format("{} is no axis of this figure, which has {}",
                                             quote(word), fmt::join(words_, ", ")));
      }
    }
  }

 private:
  static std::string spelt(const std::string& word) {
    return folded(word).starts_with("color") ? "colour" + word.substr(5) : folded(word);
  }

  static void require_numbers(const FigureAxis& axis, const std::string& flag) {
    if (!axis.categories.empty())
      throw InputError(flag, fmt::format("{} has names, and no numbers", axis.name));
  }

  static void check_count(const std::vector<SharedAxis>& axes, const std::string& flag,
                          std::size_t given) {
    if (given > axes.size())
      throw InputError(
          flag, axes.empty()
                    ? "this figure has no colour scale"
                    : fmt::format("is given {} times, and this figure has only {} for it: {}",
                                  given, axes.size(), fmt::join(names_of(axes), ", ")));
  }

  void apply_to(std::vector<SharedAxis>& axes, const char* kind, const AxisStyle& style) {
    const std::string label_flag = fmt::format("--{}-label", kind);
    const std::string limits_flag = fmt::format("--{}-limits", kind);
    check_count(axes, label_flag, style.labels.size());
    check_count(axes, limits_flag, style.limits.size());
    for (std::size_t k = 0; k < axes.size(); ++k) {
      FigureAxis axis = *axes[k].uses.front();
      if (k < style.labels.size() && !style.labels[k].empty()) {
        set_label(axis, style.labels[k], label_flag);
      }
      const Interval given =
          k < style.limits.size() ? limits_of(style.limits[k], axis, limits_flag) : Interval{};
      set_limits(axis, given, axes[k].values, limits_flag);
      set_spacing(axis, words_.emplace_back(axis_word(kind, k)), axes[k].values);
      if (axis.logarithmic && (shown(axis, given.high) <= 0 ||
                               (std::isfinite(given.low) && shown(axis, given.low) <= 0)))
        throw InputError(limits_flag,
                         fmt::format("must be above 0 on a logarithmic axis; or use --linear {}",
                                     words_.back()));
      for (FigureAxis* use : axes[k].uses) *use = axis;
    }
  }

  void set_label(FigureAxis& axis, const std::string& text, const std::string& flag) {
    axis.label = printable(as_utf8(text));
    parse_formula(axis.label, flag);
    const std::string named = parse_heading(axis.label).unit;
    const std::optional<Unit> unit = find_unit(named, axis.dimension);
    const DisplayUnit used = figure_->display.unit(axis.dimension);
    if (unit && !named.empty() && named != axis.unit_in_name() &&
        !same_size(*unit, {"", used.scale, used.offset}))
      figure_->warnings.push_back(
          fmt::format("{} names {}, which is not the unit of {}; see --units", flag, named,
                      figure_->display.heading(axis.name, axis.dimension)));
  }

  [[nodiscard]] double shown(const FigureAxis& axis, double si) const {
    return figure_->display.unit(axis.dimension)(si);
  }

  [[nodiscard]] Interval limits_of(const std::pair<std::string, std::string>& ends,
                                   const FigureAxis& axis, const std::string& flag) const {
    const std::vector<std::string> texts = with_shared_unit({ends.first, ends.second});
    const auto end = [&](const std::string& text, double open) {
      return text.empty() || same_name(text, "auto")
                 ? open
                 : value_on_axis(text, axis, figure_->display, flag.c_str());
    };
    const Interval limits{end(texts[0], -infinity), end(texts[1], infinity)};
    if (!(limits.low < limits.high)) throw InputError(flag, "the first must be below the second");
    return limits;
  }

  void set_limits(FigureAxis& axis, Interval given, const std::vector<double>& values,
                  const std::string& flag) {
    if (std::isfinite(given.low) || std::isfinite(given.high)) require_numbers(axis, flag);
    // A figure's own limit stands, unless the user's other one has passed it.
    if (std::isfinite(given.low) || axis.range.low >= given.high) axis.range.low = given.low;
    if (std::isfinite(given.high) || axis.range.high <= given.low) axis.range.high = given.high;
    const Interval span = span_of(values);
    if (span.width() >= 0 && (span.high < given.low || span.low > given.high))
      figure_->warnings.push_back(fmt::format("{}: nothing is within them, since {} runs from {}",
                                              flag, axis.name,
                                              figure_->display.show_range(span, axis.dimension)));
  }

  void set_spacing(FigureAxis& axis, const std::string& word, std::vector<double> values) {
    const bool is_log = std::ranges::count(style_->logarithmic, word, spelt) > 0;
    const bool is_linear = std::ranges::count(style_->linear, word, spelt) > 0;
    if (is_log && is_linear) throw InputError("--linear", fmt::format("{} is in --log too", word));
    if (!is_log && !is_linear) return;
    require_numbers(axis, is_log ? "--log" : "--linear");
    const std::size_t dropped =
        std::erase_if(values, [&](double x) { return shown(axis, x) <= 0; });
    if (std::exchange(axis.logarithmic, is_log) == is_log && (is_linear || dropped == 0))
      figure_->warnings.push_back(fmt::format("{} {} has no effect: it is so already",
                                              is_log ? "--log" : "--linear", word));
    if (is_linear) return;
    const Interval span = span_of(values);
    if (axis.clock != TimeStyle::Kind::seconds || span.low > span.high)
      throw InputError("--log", fmt::format("{} has no values above 0 to draw so", axis.name));
    if (std::isfinite(axis.range.low) ? shown(axis, axis.range.low) > 0 : dropped == 0) return;
    axis.range.low = span.low;
    if (dropped > 0)
      figure_->warnings.push_back(
          fmt::format("--log {}: {} values of {} are not above 0, and are off the axis", word,
                      dropped, axis.name));
  }

  Figure* figure_;
  const FigureStyle* style_;
  std::vector<std::string> words_;
};

double time_on_axis(const std::string& text, const FigureAxis& axis, const char* flag) {
  const std::optional<LogStamp> stamp = StampReader()(text);
  if (!stamp || !std::isnan(stamp->zone) ||
      (stamp->has_date() && (!stamp->is_certain || axis.clock != TimeStyle::Kind::date)))
    throw InputError(
        flag, fmt::format(R"({} must be a time on the axis's own clock, as "22:30"{})", quote(text),
                          axis.clock == TimeStyle::Kind::date ? R"( or "2026-03-04 22:30")" : ""));
  const double clock = stamp->has_clock() ? stamp->clock : 0;
  if (stamp->has_date()) return stamp->day(DateOrder::year_first) + clock - axis.midnight;
  // The first time that the clock shows it; but one just before the log starts is not tomorrow's.
  const bool is_tomorrow =
      clock < axis.range.low && clock + seconds_in_day - axis.range.high < axis.range.low - clock;
  return clock + (is_tomorrow ? seconds_in_day : 0);
}

}  // namespace

double value_on_axis(const std::string& text, const FigureAxis& axis, const Display& display,
                     const char* flag) {
  if (axis.clock != TimeStyle::Kind::seconds) return time_on_axis(text, axis, flag);
  const auto [number, symbol] = split_quantity(text);
  if (!unbounded.contains(number))
    throw InputError(flag, fmt::format("{} is not a number, or is beyond 1e15", quote(text)));
  if (!symbol.empty() && symbol != axis.unit_in_name())
    return parse_unit(symbol, axis.dimension, flag).to_si(number);
  const DisplayUnit unit = display.unit(axis.dimension);
  return unit.offset + unit.scale * number;
}

std::vector<double> levels_on_axis(const std::string& list, const FigureAxis& axis,
                                   const Display& display, const char* flag) {
  std::vector<double> levels;
  for (const std::string& text :
       with_shared_unit(list.empty() ? std::vector<std::string>() : split(list, ',')))
    levels.push_back(value_on_axis(text, axis, display, flag));
  std::ranges::sort(levels);
  levels.erase(std::ranges::unique(levels).begin(), levels.end());
  if (levels.size() > most_levels)
    throw InputError(flag, fmt::format("takes at most {}", most_levels));
  return levels;
}

void apply_style(Figure& figure, const FigureStyle& style) {
  choose_parts(figure, style);
  AxisStyler(figure, style).apply();
}

}  // namespace dptrain

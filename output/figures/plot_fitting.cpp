#include "output/figures/plot_fitting.hpp"

#include <algorithm>

#include "output/figures/marks.hpp"

namespace dptrain::layout {
namespace {

/// Error bars and ellipses lengthen an axis by at most this share at each end.
constexpr double most_for_errors = 0.3;
/// And labels by this.
constexpr double most_for_labels = 1;
/// In font sizes: how far outside its frame a label is first allowed.
constexpr double trial_overhang = 4.5;
/// A key with more names than this would be larger than the figure.
constexpr std::size_t most_numbered = 40;

/// What the horizontal or the vertical axis must hold: what is within the other's limits.
std::vector<double> values_along(const Panel& panel, bool horizontal) {
  if (panel.shading) return horizontal ? panel.shading->x : panel.shading->y;
  const Interval limits = horizontal ? panel.y.range : panel.x.range;
  std::vector<double> values;
  std::vector<double> errors;
  for (const Series& series : panel.series) {
    const std::vector<double>& along = horizontal ? series.x : series.y;
    const std::vector<double>& across = horizontal ? series.y : series.x;
    const std::vector<double>& bars = horizontal ? series.x_error : series.y_error;
    for (std::size_t i = 0; i < along.size(); ++i) {
      if (!std::isfinite(along[i] + across[i]) || !limits.contains(across[i])) continue;
      (series.stroke == Stroke::outline ? errors : values)
          .push_back(along[i] + (horizontal ? 0 : series.stem));
      if (!bars.empty()) errors.insert(errors.end(), {along[i] - bars[i], along[i] + bars[i]});
    }
  }
  if (values.empty()) return errors;
  const Interval span = span_of(values);
  const bool logarithmic = (horizontal ? panel.x : panel.y).logarithmic;
  const double slack = span.width() > 0 ? most_for_errors * span.width() : infinity;
  const Interval reach{std::max(span.low - slack, logarithmic ? 0.7 * span.low : -infinity),
                       span.high + slack};
  for (const double end : errors) {
    if (std::isfinite(end)) values.push_back(between(end, reach.low, reach.high));
  }
  return values;
}

std::vector<Plot> plots_of(const Figure& figure, const std::vector<Box>& boxes, double font) {
  std::vector<double> along;
  for (const Panel& panel : figure.panels)
    std::ranges::copy(values_along(panel, true), std::back_inserter(along));
  const double margin = figure.panels.front().shading ? 0 : 0.04;
  std::vector<Plot> plots;
  for (const Panel& panel : figure.panels) {
    const Box& box = boxes.at(plots.size());
    const double room = between(box.y.width() / (2.4 * font), 3, 7);
    Plot& plot = plots.emplace_back(Plot{
        &panel,
        box,
        Scale(panel.x, figure.display, along, between(box.x.width() / (5.5 * font), 3, 8), margin),
        Scale(panel.y, figure.display, values_along(panel, false), room, 1.5 * margin),
        {}});
    if (panel.shading) {
      plot.colour.emplace(panel.shading->scale, figure.display, panel.shading->values, room, 0);
    } else if (panel.colour) {
      const auto& scale = *panel.colour;
      std::vector<double> values;
      for (const Series& series : panel.series)
        values.insert(values.end(), series.values.begin(), series.values.end());
      plot.colour.emplace(scale, figure.display, values, room, 0);
    }
  }
  return plots;
}

/// The shares by which an axis must grow at each end, for labels that keep their distance from
/// their anchors to be inside it.
Interval growth_for(const std::vector<Label>& labels, const Plot& plot, bool horizontal,
                    double font) {
  const Interval side = horizontal ? plot.box.x : plot.box.y;
  const Interval given = (horizontal ? plot.x : plot.y).given;
  Interval growth{0, 0};
  for (int round = 0; round < 12; ++round) {
    for (const Label& label : labels) {
      const Box box = box_of(label.text, font);
      const Interval text = horizontal ? box.x : box.y;
      const double anchor = horizontal ? label.anchor.x : label.anchor.y;
      const double share = (anchor - side.low) / side.width();
      const double scale = (1 + growth.low + growth.high) / side.width();
      const double spare = frame_clearance + 0.2 * font;
      if (std::isinf(given.low))
        growth.low =
            between((anchor - text.low + spare) * scale - share, growth.low, most_for_labels);
      if (std::isinf(given.high))
        growth.high =
            between((text.high - anchor + spare) * scale - 1 + share, growth.high, most_for_labels);
    }
  }
  return growth;
}

bool is_labelled(const Plot& plot, const FittedPlots& fitted) {
  return !plot.panel->defers_labels || fitted.plots.size() == 1;
}

void widen_for_labels(FittedPlots& fitted, double font) {
  Interval across{0, 0};
  for (Plot& plot : fitted.plots) {
    if (!is_labelled(plot, fitted)) continue;
    const auto opened = [&](Interval side, const Scale& scale) {
      return Interval{side.low - (std::isinf(scale.given.low) ? trial_overhang * font : 0),
                      side.high + (std::isinf(scale.given.high) ? trial_overhang * font : 0)};
    };
    // The names of things can move along the plot, but the end of a curve cannot.
    const bool has_curves = std::ranges::any_of(plot.panel->series, [](const Series& series) {
      return !series.label.empty() && !series.is_named_thing();
    });
    const Box room{has_curves ? opened(plot.box.x, plot.x) : plot.box.x,
                   opened(plot.box.y, plot.y)};
    const std::vector<Label> labels = labels_for(plot, room, font, fitted.numbering);
    if (has_curves) {
      const Interval needed = growth_for(labels, plot, true, font);
      across = {std::max(across.low, needed.low), std::max(across.high, needed.high)};
    }
    plot.y.widen(growth_for(labels, plot, false, font));
  }
  for (Plot& plot : fitted.plots) plot.x.widen(across);
}

/// Every named thing of a layer in which one that shows has no label.
Numbering in_need_of_numbers(const FittedPlots& fitted, double font) {
  Numbering numbering;
  for (const Plot& plot : fitted.plots) {
    std::vector<const Series*> named;
    for (const Series& series : plot.panel->series) {
      if (series.is_named_thing() && !series.label.empty() &&
          !segments_of(plot, series, font).empty())
        named.push_back(&series);
    }
    std::ranges::copy_if(named, std::back_inserter(numbering), [&](const Series* series) {
      return std::ranges::any_of(named, [&](const Series* other) {
        return other->layer == series->layer &&
               std::ranges::count(fitted.labels, other, &Label::series) == 0;
      });
    });
  }
  return numbering;
}

}  // namespace

FittedPlots fit_plots(const Figure& figure, const std::vector<Box>& boxes, double font,
                      const std::function<void(std::vector<Plot>&)>& set_sides) {
  const auto fit = [&](Numbering numbering) {
    FittedPlots fitted{plots_of(figure, boxes, font), {}, std::move(numbering)};
    if (set_sides) set_sides(fitted.plots);
    if (!figure.has_labels) return fitted;
    widen_for_labels(fitted, font);
    if (set_sides) set_sides(fitted.plots);
    for (const Plot& plot : fitted.plots) {
      if (is_labelled(plot, fitted))
        std::ranges::move(labels_for(plot, plot.box, font, fitted.numbering),
                          std::back_inserter(fitted.labels));
    }
    return fitted;
  };
  FittedPlots fitted = fit({});
  if (!figure.has_labels || !figure.has_key) return fitted;
  const Numbering numbering = in_need_of_numbers(fitted, font);
  return numbering.empty() || numbering.size() > most_numbered ? fitted : fit(numbering);
}

}  // namespace dptrain::layout

#include "output/figures/scene.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "output/figures/key.hpp"
#include "output/figures/marks.hpp"
#include "output/figures/pens.hpp"
#include "output/figures/plot_fitting.hpp"
#include "output/files/json.hpp"

namespace dptrain {
namespace {

using namespace layout;

Json pen_scene(const Pen& pen) {
  return {{"colour", pen.colour},
          {"width", pen.width},
          {"dashes", pen.dashes},
          {"marker", pen.marker},
          {"is_filled", pen.is_filled}};
}

Json mark_scene(Stroke stroke, Ink ink, std::size_t variant) {
  Json scene = pen_scene(pen_of(stroke, ink, variant));
  scene["shape"] = "line";
  if (stroke == Stroke::points) scene["shape"] = "points";
  if (stroke == Stroke::area) scene["shape"] = "area";
  if (stroke == Stroke::outline) scene["shape"] = "outline";
  return scene;
}

std::vector<double> in_unit(std::vector<double> values, const DisplayUnit& unit) {
  std::ranges::transform(values, values.begin(), unit);
  return values;
}

Json scale_scene(const Scale& scale) {
  Json labels = Json::array();
  for (const double tick : scale.ticks) labels.push_back(scale.label_at(tick));
  return {{"title", scale.title},
          {"is_formula", scale.is_formula},
          {"logarithmic", scale.logarithmic},
          {"is_clock", scale.clock != TimeStyle::Kind::seconds},
          {"has_categories", !scale.categories.empty()},
          {"limits", std::vector{scale.range.low, scale.range.high}},
          {"ticks", scale.ticks},
          {"labels", labels}};
}

Json colour_scene(const Scale& scale) {
  Json scene = scale_scene(scale);
  const std::vector<double> edges = scale.band_edges();
  for (std::size_t k = 0; k < edges.size(); ++k) {
    scene["edges"].push_back(scale.unit(scale.si_at(edges[k])));
    if (k > 0) scene["colours"].push_back(colour_at(0.5 * (edges[k - 1] + edges[k])));
  }
  return scene;
}

Json series_scene(const Plot& plot, const Series& series, double font) {
  Json scene = mark_scene(series.stroke, series.ink, series.variant);
  scene["legend"] = series.legend;
  scene["label"] = series.label;
  scene["overlay"] = series.overlay;
  scene["x"] = in_unit(series.x, plot.x.unit);
  scene["y"] = in_unit(series.y, plot.y.unit);
  scene["x_error"] = in_unit(series.x_error, {"", plot.x.unit.scale});
  scene["y_error"] = in_unit(series.y_error, {"", plot.y.unit.scale});
  scene["values"] = plot.colour ? in_unit(series.values, plot.colour->unit) : std::vector<double>();
  scene["shift"] = series.shift * font;
  scene["stem"] = series.stem / plot.y.unit.scale;
  return scene;
}

/// At a point of the data, with its text and its leader in points from there.
Json label_scene(const Plot& plot, const Label& label, double font) {
  const Point base{label.anchor.x - label.series->shift * font, label.anchor.y};
  const auto offset = [&](Point p) { return std::vector{p.x - base.x, p.y - base.y}; };
  const auto value = [](const Scale& scale, Interval side, double place) {
    return scale.unit(scale.si_at((place - side.low) / side.width()));
  };
  Json scene{
      {"text", label.text.text},
      {"colour", colour_of(label.text.ink)},
      {"size", label.text.size * font},
      {"is_italic", label.text.is_italic},
      {"at", std::vector{value(plot.x, plot.box.x, base.x), value(plot.y, plot.box.y, base.y)}},
      {"offset", offset(label.text.centre)}};
  if (const auto leader = leader_of(label))
    scene["leader"] = std::vector{offset(leader->from), offset(leader->to)};
  return scene;
}

Json panel_scene(const Plot& plot, const std::vector<Label>& labels, double font) {
  const Panel& panel = *plot.panel;
  Json scene{{"x", scale_scene(plot.x)},
             {"y", scale_scene(plot.y)},
             {"rules", in_unit(panel.rules, plot.x.unit)},
             {"series", Json::array()},
             {"labels", Json::array()}};
  if (plot.colour) scene["colour"] = colour_scene(*plot.colour);
  if (plot.colour && panel.shading)
    scene["shading"] = {{"x", in_unit(panel.shading->x, plot.x.unit)},
                        {"y", in_unit(panel.shading->y, plot.y.unit)},
                        {"values", in_unit(panel.shading->values, plot.colour->unit)}};
  for (const Series& series : panel.series)
    scene["series"].push_back(series_scene(plot, series, font));
  for (const Label& label : labels) {
    if (label.panel == &panel) scene["labels"].push_back(label_scene(plot, label, font));
  }
  return scene;
}

}  // namespace

std::string scene_text(const Figure& figure, const std::vector<layout::Point>& sizes, double font) {
  std::vector<Box> boxes;
  for (const auto [width, height] : sizes) {
    if (!(width > 0 && height > 0 && font > 0) || std::isinf(width + height + font))
      throw InputError("ax", "has no size");
    boxes.push_back({{0, width}, {0, height}});
  }
  if (boxes.size() != figure.panels.size()) throw InputError("ax", "needs one Axes for each panel");
  const FittedPlots fitted = fit_plots(figure, boxes, font);
  Json scene{
      {"title", printable(figure.title)}, {"key", Json::array()}, {"fine", pen_scene(fine_pen())}};
  for (const KeyEntry& entry : key_of(figure, fitted.labels, fitted.numbering)) {
    Json& item = scene["key"].emplace_back(
        entry.mark ? mark_scene(entry.mark->stroke, entry.mark->ink, entry.mark->variant)
                   : Json::object());
    item["text"] = printable(entry.text);
    item["is_italic"] = entry.is_italic;
  }
  for (const Plot& plot : fitted.plots)
    scene["panels"].push_back(panel_scene(plot, fitted.labels, font));
  return scene.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace dptrain

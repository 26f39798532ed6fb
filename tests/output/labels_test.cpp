// No label covers anything. The geometry here shares nothing with the code that places labels.

#include <fmt/format.h>

#include "cases/examples.hpp"
#include "closure/catalogue.hpp"
#include "jobs/jobs.hpp"
#include "output/figures/layout.hpp"
#include "output/files/json.hpp"
#include "solver/map/synthetic_readings.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

/// By separating axes: the box's two, and the line's normal.
bool meets_box(layout::Point a, layout::Point b, layout::Box box, double margin) {
  box = {{box.x.low - margin, box.x.high + margin}, {box.y.low - margin, box.y.high + margin}};
  if (!std::isfinite(a.x + a.y + b.x + b.y) || std::max(a.x, b.x) < box.x.low ||
      std::min(a.x, b.x) > box.x.high || std::max(a.y, b.y) < box.y.low ||
      std::min(a.y, b.y) > box.y.high)
    return false;
  Interval sides{infinity, -infinity};
  for (const double x : {box.x.low, box.x.high}) {
    for (const double y : {box.y.low, box.y.high}) {
      const double side = (b.x - a.x) * (y - a.y) - (b.y - a.y) * (x - a.x);
      sides = {std::min(sides.low, side), std::max(sides.high, side)};
    }
  }
  return sides.contains(0);
}

bool covers_series(const layout::Box& box, const layout::Plot& plot, const Series& series,
                   double font) {
  const bool is_points = series.stroke == Stroke::points;
  const auto at = [&](std::size_t i, double dx = 0, double dy = 0) {
    const layout::Point p = plot.place(series.x[i] + dx, series.y[i] + series.stem + dy);
    return layout::Point{p.x + series.shift * font, p.y};
  };
  for (std::size_t i = 0; i < series.x.size(); ++i) {
    const double dx = series.x_error.empty() ? 0 : series.x_error[i];
    const double dy = series.y_error.empty() ? 0 : series.y_error[i];
    if (is_points && !plot.box.contains(at(i))) continue;
    // A marker is 5 points across, and the thinnest line 0.45.
    if (meets_box(at(i), at(is_points || i == 0 ? i : i - 1), box, is_points ? 2.5 : 0.2) ||
        (is_points && (meets_box(at(i, -dx), at(i, dx), box, 0) ||
                       meets_box(at(i, 0, -dy), at(i, 0, dy), box, 0))))
      return true;
  }
  return false;
}

struct LabelTally {
  std::size_t figures = 0;
  std::size_t wanted = 0;
  std::size_t placed = 0;
};

bool is_inside(const layout::Box& box, const layout::Box& frame) {
  return frame.contains({box.x.low, box.y.low}) && frame.contains({box.x.high, box.y.high});
}

void check_sheet(const Figure& figure, const Canvas& canvas, LabelTally& tally) {
  const layout::Sheet sheet = layout::lay_out(figure, canvas);
  std::string all_texts = "\n";
  for (std::size_t i = 0; i < sheet.texts.size(); ++i) {
    const layout::Text& text = sheet.texts[i];
    const layout::Box box = sheet.box_of(text);
    all_texts += text.text + "\n";
    if (!is_inside(box, {{0, sheet.size.x}, {0, sheet.size.y}}))
      FAIL_CHECK(text.text << " is off the sheet");
    for (std::size_t k = 0; k < i; ++k) {
      if (box.overlaps(sheet.box_of(sheet.texts[k])))
        FAIL_CHECK(text.text << " is on " << sheet.texts[k].text);
    }
    for (const layout::Plot& plot : sheet.plots) {
      if (!box.overlaps(plot.box)) continue;
      if (!is_inside(box, plot.box)) FAIL_CHECK(text.text << " is on the frame");
      for (const Series& series : plot.panel->series) {
        if (covers_series(box, plot, series, sheet.font))
          FAIL_CHECK(text.text << " is on " << series.legend << " " << series.label);
      }
    }
  }
  for (const layout::Plot& plot : sheet.plots) {
    CHECK(std::min({plot.x.ticks.size(), plot.y.ticks.size(),
                    plot.colour.value_or(plot.y).ticks.size()}) >= 4);
    for (const layout::Scale* scale : {&plot.x, &plot.y}) {
      for (const double tick : scale->ticks)
        CHECK_THAT(all_texts, mentions("\n" + scale->label_at(tick) + "\n"));
    }
    if (plot.panel->defers_labels && sheet.plots.size() > 1) continue;
    for (const Series& series : plot.panel->series) {
      if (series.label.empty()) continue;
      const bool is_placed = std::ranges::any_of(sheet.labels, [&](const layout::Label& label) {
        return label.series->legend == series.legend && label.text.text == series.label;
      });
      // What has no label is in the key.
      if (!is_placed && series.site != LabelSite::anywhere)
        CHECK_THAT(all_texts,
                   mentions(series.is_named_thing() ? series.label : series.legend + ": "));
      ++tally.wanted;
      tally.placed += is_placed ? 1 : 0;
    }
  }
  ++tally.figures;
}

constexpr Canvas journal_column{.width = 0.085, .font_size = 8};

Frame some_readings(const Case& c, Random& random) {
  return synthetic_readings(c, random_states(c, 30, random.generator()), &random.generator(), {});
}

TEST_CASE("no label of an example's figures covers data, another label or the frame", "[slow]") {
  Random random(1);
  LabelTally tally;
  for (const EmbeddedFile& file :
       std::span(examples()).last(unless_sanitized(examples().size(), 2))) {
    const std::string name(file.name);
    const Case c = example(name);
    const bool is_pair = count_differentials(c.sensors) > 1;
    const SpaceOptions with_points{.measured = some_readings(c, random), .has_bars = true};
    std::vector<PlotRequest> requests{
        {.kind = "space", .input = "", .space = with_points},
        {.kind = "space", .input = "", .models = {"homogeneous", "chisholm"}},
        {.kind = "profile", .input = ""},
        {.kind = "parity", .input = "", .space = with_points}};
    if (is_pair)
      requests.push_back({.kind = "space",
                          .input = "",
                          .space = with_points,
                          .style = {.logarithmic = {"x"}, .hide = {"opened"}}});
    if (name.starts_with("davis_wang"))
      requests.push_back({.kind = "space", .input = "", .space = {.normalised = true}});
    if (name == "davis_wang") requests.insert(requests.end(), {{"map", ""}, {"resolution", ""}});
    if (!name.starts_with("davis_wang")) requests.push_back({"correlations", ""});
    for (PlotRequest& request : requests) {
      CAPTURE(name, request.kind, request.models);
      request.input = "example:" + name;
      std::erase_if(request.space.measured, [](const Column& column) { return column.is_text; });
      std::vector<std::string> warnings;
      const Figure figure = figure_for(request, {}, warnings);
      check_sheet(figure, journal_column, tally);
      check_sheet(figure, {}, tally);
    }
  }
  record("figures of the examples", static_cast<double>(tally.figures));
  record("share of their labels that are not left to the key",
         static_cast<double>(tally.placed) / static_cast<double>(tally.wanted));
  // Leaving every label to the key would pass the checks above.
  CHECK(2 * tally.placed > tally.wanted);
}

TEST_CASE("the key lists no levels for the sake of curves that are off the axes") {
  const auto texts_with = [](const FigureStyle& style) {
    std::vector<std::string> warnings;
    const Figure figure = figure_for({.kind = "space",
                                      .input = "example:davis_wang",
                                      .space = {.normalised = true},
                                      .style = style},
                                     {}, warnings);
    std::string all;
    for (const layout::Text& text : layout::lay_out(figure, {}).texts) all += text.text + "\n";
    return all;
  };
  // In Fig. 6, the curves of D₀ from 0.05 to 0.15 lie to the left of 0.07.
  FigureStyle style{.x = {.limits = {{"0.07", ""}}}, .hide = {"opened"}};
  CHECK_THAT(texts_with(style), mentions("\nD₀\n"));
  style.hide.emplace_back("labels");
  CHECK_THAT(texts_with(style), mentions("D₀: 0.2, 0.25 … 0.45"));
}

/// A random train with two differentials, and an envelope of which some flow passes.
Case random_meter(Random& random) {
  for (;;) {
    Case c = random_case(random);
    // Other closures take seconds for a figure, and give none of another shape.
    c.model = Case::default_model();
    c.model[Kind::slip] =
        choose(Kind::slip, random.pick(std::array{"homogeneous", "chisholm", "zivi"}));
    if (c.sensors.size() < 2 || !(c.boundary[Condition::mass_flow] > 0) ||
        !run(c, {.limit = false}).answered)
      continue;
    const double flow = c.boundary[Condition::mass_flow];
    const double gas = c.boundary[Condition::gas_fraction];
    c.envelope = {
        {"mass_flow", {flow * random.between(0.1, 0.8), flow * random.between(1, 4)}},
        {"gas_fraction", {gas * random.between(0, 0.7), blend(random.between(0.2, 1), gas, 1)}}};
    for (Sensor& sensor : c.sensors) sensor.uncertainty.of_reading = random.scale(1e-3, 3e-2);
    return c;
  }
}

TEST_CASE("no label of 50 random meters covers data, another label or the frame", "[slow]") {
  Random random(18);
  LabelTally tally;
  for (std::size_t trial = 0; trial < unless_sanitized(50, 5); ++trial) {
    Case c = random_meter(random);
    CAPTURE(trial, c.name);
    c.name = fmt::format("Meter {}", trial);
    const Canvas canvas = trial % 5 == 0 ? Canvas{} : journal_column;
    check_sheet(space_figure(c, {.measured = some_readings(c, random), .has_bars = true}, {}),
                canvas, tally);
    const RunResult result = run(c, {.profile = true, .limit = false});
    check_sheet(profile_figure(frame_of(result.profile), frame_of(result.taps), {}), canvas, tally);
  }
  record("share of the random meters' labels that are not left to the key",
         static_cast<double>(tally.placed) / static_cast<double>(tally.wanted));
  CHECK(2 * tally.placed > tally.wanted);
}

}  // namespace
}  // namespace dptrain::test

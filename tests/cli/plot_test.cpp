#include <fmt/format.h>
#include <fmt/ranges.h>

#include <regex>
#include <set>

#include "jobs/jobs.hpp"
#include "output/figures/layout.hpp"
#include "output/files/csv.hpp"
#include "solver/map/map.hpp"
#include "solver/run/run.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

using Line = std::vector<std::string>;

struct Plotted {
  Figure figure;
  std::string warnings;
};

Plotted plotted(PlotRequest request, const Line& units = {}) {
  // The corner of the example's envelope in which it chokes takes ten times as long as the rest.
  if (request.kind == "space" && request.input == "example:dpde")
    request.settings.insert(request.settings.begin(), "envelope.gas_fraction=[0, 0.5]");
  Line warnings;
  Figure figure = figure_for(request, {.display = display_in(units)}, warnings);
  return {std::move(figure), fmt::format("{}", fmt::join(warnings, "\n"))};
}

const Series& series_in(const Panel& panel, const std::string& legend,
                        const std::string& label = "", const std::string& overlay = "") {
  const auto found = std::ranges::find_if(panel.series, [&](const Series& s) {
    return s.legend == legend && s.label == label && s.overlay == overlay;
  });
  CAPTURE(legend, label, overlay);
  REQUIRE(found != panel.series.end());
  return *found;
}

double reading(const std::string& name, const Line& settings, std::size_t sensor) {
  return readings_of(example(name, settings)).at(sensor).numbers[0];
}

TEST_CASE("each overlay is what run gives for its case, closure or value") {
  const Line corner{"mass_flow=100 kg/h", "gas_fraction=0.4"};
  const auto check = [&](PlotRequest request, const std::string& name, Line settings) {
    request.kind = "space";
    request.gas_levels = "0,0.4";
    settings.insert(settings.end(), corner.begin(), corner.end());
    const Figure figure = plotted(request).figure;
    CHECK_THAT(series_in(figure.panels[0], "gas fraction", "0.4", name).y.back(),
               near(reading("dpde", settings, 1), 1e-6));
  };
  check({.kind = "", .input = "example:dpde", .models = {"homogeneous", "chisholm"}}, "chisholm",
        {"model.slip=chisholm"});
  check({.kind = "", .input = "example:dpde", .models = {"case", "recommended"}}, "recommended",
        {"model=recommended"});
  check({.kind = "",
         .input = "example:dpde",
         .models = {"case", "zivi+adiabatic"},
         .vary = {"inlet.pressure=5,6 bar"}},
        "zivi+adiabatic, inlet.pressure = 5 bar",
        {"model.slip=zivi", "model.thermal=adiabatic", "inlet.pressure=5 bar"});
  check({.kind = "",
         .input = "example:dpde",
         .others = {{"", load_case("example:dpde", {"valve.kv=0.4"})}},
         .names = {"a", "b"}},
        "b", {"valve.kv=0.4"});

  const Figure profile =
      plotted({.kind = "profile", .input = "example:davis_wang", .vary = {"pipe.length=1 m,2 m"}})
          .figure;
  const Series& pressure = series_in(profile.panels[1], "", "", "pipe.length = 2 m");
  CHECK_THAT(pressure.y.front() - pressure.y.back(),
             near(run(example("davis_wang", {"pipe.length=2 m"})).pressure_loss, 1e-6));
}

TEST_CASE("a profile's points take their bars from the most complete deviations") {
  const Folder folder;
  PlotRequest request{.kind = "profile", .input = "example:dpde"};
  request.points.path =
      folder.write("taps.csv", "position,pressure,pressure_sd,pressure_total_sd\n0,4e5,10,100\n");
  const Figure figure = plotted(request).figure;
  CHECK(series_in(figure.panels[1], "measured").y_error == std::vector{196.0});
}

TEST_CASE("names that several kinds of model share are read as one kind") {
  const Figure figure =
      plotted(
          {.kind = "profile", .input = "example:pan_venturi", .models = {"murdock", "homogeneous"}})
          .figure;
  const std::vector<double>& pressures = series_in(figure.panels[1], "", "", "homogeneous").y;
  CHECK_THAT(pressures.front() - std::ranges::min(pressures),
             near(reading("pan_venturi", {"venturi.correlation=homogeneous"}, 0), 1e-6));
}

TEST_CASE("an overlay that hides another, or that chokes, is warned of") {
  CHECK_THAT(
      plotted({.kind = "profile", .input = "example:dpde", .models = {"case", "homogeneous"}})
          .warnings,
      mentions("homogeneous gives the same curves as case"));
  CHECK_THAT(
      plotted({.kind = "profile", .input = "example:dpde", .vary = {"mass_flow=60,500 kg/h"}})
          .warnings,
      mentions("mass_flow = 500 kg/h: is left out"));
  CHECK_THAT(plotted({.kind = "space",
                      .input = "example:dpde",
                      .gas_levels = "0.7,0.8",
                      .flow_levels = "50,900"})
                 .warnings,
             mentions("900 kg/h does not pass"));
}

TEST_CASE("a thin space is opened up, unless that is declined") {
  const Figure figure = plotted({"space", "example:dpde"}).figure;
  REQUIRE(figure.panels.size() == 2);
  const Series& plain = series_in(figure.panels[0], "gas fraction", "0.3");
  CHECK_THAT(series_in(figure.panels[1], "gas fraction", "0.3").y[9],
             near(plain.y[9] / plain.x[9], 1e-12));
  CHECK(plotted({.kind = "space", .input = "example:dpde", .style = {.hide = {"opened"}}})
            .figure.panels.size() == 1);
  CHECK(plotted({.kind = "space", .input = "example:davis_wang", .space = {.normalised = true}})
            .figure.panels.size() == 1);
}

TEST_CASE("the shaded fold is where the inverse finds two flows") {
  const Line folded{"pipe.darcy_friction=null",
                    R"(envelope={"mass_flow": [0.5, 0.8], "gas_fraction": [0.6, 0.92]})",
                    "dp1.uncertainty=0.001 %", "dp2.uncertainty=0.001 %"};
  const Figure figure = plotted({"space", "example:davis_wang", folded}).figure;
  REQUIRE(figure.panels.size() == 2);
  CHECK(figure.panels[1].y.name == "excess of dp2 [%]");
  for (const double excess : series_in(figure.panels[1], "gas fraction", "0.6").y)
    CHECK_THAT(excess, within(0, 1e-3));

  const Series& area = series_in(figure.panels[0], "two flows fit");
  const auto is_shaded = [&](double x, double y) {
    bool inside = false;
    for (std::size_t first = 0, i = 0; i < area.x.size(); ++i) {
      if (std::isnan(area.x[i])) {
        first = i + 1;
        continue;
      }
      const std::size_t k = std::isnan(area.x[i + 1]) ? first : i + 1;
      const double t = (x - area.x[i]) / (area.x[k] - area.x[i]);
      if ((area.x[i] > x) != (area.x[k] > x) && y < blend(t, area.y[i], area.y[k]))
        inside = !inside;
    }
    return inside;
  };
  const Case c = example("davis_wang", folded);
  Random random(3);
  Frame states{{"mass_flow"}, {"gas_fraction"}};
  for (int i = 0; i < 200; ++i) {
    states[0].numbers.push_back(random.between(0.5, 0.8));
    states[1].numbers.push_back(random.between(0.6, 0.92));
  }
  Frame readings;
  compute_points(c, states, {}, gather_into(readings));
  readings.resize(2);
  const Frame results = invert(c, readings, {}, {}).results;
  std::size_t doubled = 0;
  std::size_t agreed = 0;
  for (std::size_t i = 0; i < row_count(readings); ++i) {
    const bool has_second =
        Interval{0.5, 0.8}.contains(numbers_of(results, "mass_flow_alt")[i]) &&
        Interval{0.6, 0.92}.contains(numbers_of(results, "gas_fraction_alt")[i]);
    doubled += has_second ? 1 : 0;
    agreed += has_second == is_shaded(readings[0].numbers[i], readings[1].numbers[i]) ? 1 : 0;
  }
  record("points of 200 at which the fold's shading and the inverse agree",
         static_cast<double>(agreed));
  CHECK(doubled > 40);
  CHECK(agreed >= 190);  // the docs' 95 %
  const Figure unfolded = plotted({"space", "example:davis_wang"}).figure;
  for (const Series& series : unfolded.panels[0].series) CHECK(series.layer != "fold");
}

TEST_CASE("error bars are the readings' deviations, carried through the view") {
  const Folder folder;
  const TableRequest stated{
      folder.write("a.csv", "dp1 [kPa],dp2 [kPa],dp1_sd [Pa],dp2_sd [kPa]\n20,100,300,2\n")};
  const Figure ratio = plotted({.kind = "space",
                                .input = "example:davis_wang",
                                .space = {.ratio = true},
                                .points = stated})
                           .figure;
  const Series& over = series_in(ratio.panels[0], "measured");
  CHECK_THAT(over.x_error[0], near(1.96 * 300, 1e-4));
  CHECK_THAT(over.y_error[0], near(1.96 * 5 * std::hypot(0.015, 0.02), 1e-4));

  // p₀ is the inlet's pressure less dp1, and the sensors' 0.25 % stand in for columns.
  const TableRequest bare{
      folder.write("b.csv", "dp1 [kPa],dp2 [kPa],inlet.pressure [bar]\n20,100,2.2\n")};
  const Figure normalised = plotted({.kind = "space",
                                     .input = "example:davis_wang",
                                     .space = {.normalised = true},
                                     .points = bare})
                                .figure;
  const Series& point = series_in(normalised.panels[0], "measured");
  CHECK_THAT(point.x[0], near(0.1, 1e-12));
  CHECK_THAT(point.y[0], near(0.5, 1e-12));
  CHECK_THAT(point.x_error[0], near(1.96 * 50 * 220e3 / square(200e3), 1e-4));
  CHECK_THAT(point.y_error[0], near(1.96 * 0.5 * std::hypot(0.0025, 50 / 200e3), 1e-4));

  CHECK_THAT(plotted({.kind = "space", .input = "example:davis_wang", .points = bare}).warnings,
             mentions("the curves are for inlet.pressure = 3 bar"));
  CHECK_THAT(plotted({.kind = "space",
                      .input = "example:dpde",
                      .points = {folder.write("c.csv", "dp1 [kPa],dp2 [kPa],dp1_sd\n10,12,0.1\n")}})
                 .warnings,
             mentions("dp1_sd has no unit"));
  CHECK_THAT(refusal([&] {
               plotted({.kind = "space",
                        .input = "example:davis_wang",
                        .settings = {"dp1.to=pipe.outlet", "dp2.from=nozzle.inlet"},
                        .space = {.normalised = true},
                        .points = bare});
             }),
             mentions("p₀, the pressure at nozzle.outlet"));
}

TEST_CASE("deviations follow their column to its new name, and the sensors fill their gaps") {
  const Folder folder;
  const TableRequest tagged{
      folder.write("a.csv", "PT1 [kPa],PT2 [kPa],PT1_sd [kPa]\n20,100,3\n20,90,\n"),
      {.columns = {"dp1=PT1", "dp2=PT2"}}};
  const Figure figure =
      plotted({.kind = "space", .input = "example:davis_wang", .points = tagged}).figure;
  const Series& points = series_in(figure.panels[0], "measured");
  CHECK_THAT(points.x_error[0], near(1.96 * 3000, 1e-4));
  CHECK_THAT(points.x_error[1], near(1.96 * 0.0025 * 20e3, 1e-4));
}

TEST_CASE("a parity table may be in any unit") {
  const Folder folder;
  const std::string path =
      folder.write("a.csv", "measured [mbar],predicted [kPa]\n100,11\n200,19\n");
  const Frame data = figure_data(plotted({"parity", path}).figure);
  CHECK_THAT(texts_of(data, "y_axis")[0], mentions("["));
  CHECK_THAT(numbers_of(data, "y")[0] / numbers_of(data, "x")[0], near(1.1, 1e-12));
}

TEST_CASE("what would mislead in a figure, or has no part in it, is warned of") {
  const Folder folder;
  const std::string input = "example:davis_wang";
  const TableRequest readings{folder.write("a.csv", "dp1,dp2\n20,100\n")};
  const TableRequest in_mm{folder.write("b.csv", "position,pressure [bar]\n700,2.6\n")};
  const TableRequest in_m{folder.write("c.csv", "position,pressure [bar]\n0.7,2.6\n")};
  const std::string pairs = folder.write("d.csv", "measured,predicted [bar]\n1,1.1\n");
  for (const auto& [request, expected] : std::vector<std::pair<PlotRequest, std::string>>{
           {{.kind = "space", .input = input, .points = readings}, "is a unit missing?"},
           {{.kind = "profile", .input = input, .points = in_mm}, "is a unit missing?"},
           {{.kind = "parity", .input = pairs}, "is a unit missing?"},
           {{.kind = "profile", .input = input, .points = in_m, .style = {.panels = {"mach"}}},
            "--points has no effect"},
           {{.kind = "profile", .input = input, .style = {.y = {.labels = {"", "p (psi)"}}}},
            "--y-label names psi"},
           {{.kind = "profile", .input = input, .style = {.hide = {"key"}, .panels = {"mach"}}},
            "--hide key has no effect"},
           {{"space", input, {"mass_flow=1"}}, "mass_flow has no effect"},
           {{"map", input, {"quality=0.001"}}, "quality has no effect"},
           {{.kind = "space", .input = input, .space = {.sensors = {"dp1", "dp1"}}}, "twice"}})
    CHECK_THAT(plotted(request).warnings, mentions(expected));
  CHECK(plotted({.kind = "profile",
                 .input = input,
                 .settings = {"mass_flow=1"},
                 .points = in_m,
                 .style = {.y = {.labels = {"$r$", "p [bar]"}}}})
            .warnings.empty());
  // A bare number is in metres, and no flow of the envelope passes 9 km of this pipe.
  CHECK_THAT(
      refusal([&] { plotted({.kind = "space", .input = input, .vary = {"pipe.length=2,9000"}}); }),
      mentions("pipe.length = 9000 m") && mentions("no flow"));
}

TEST_CASE("a map shows where it has no answer, and where its colours stop", "[slow]") {
  const std::string input = "example:davis_wang";
  const Line flows{R"(map={"mass_flow": [1, 2, 50, 60]})"};
  const Figure line = plotted({"map", input, flows}).figure;
  const Interval gap = span_of(series_in(line.panels[0], "choked, or no answer").x);
  CHECK((gap.low == 2 && gap.high == 60));

  const FigureStyle narrow{.colour = {.limits = {{"auto", "0.1 bar"}}}};
  CHECK_THAT(draw(plotted({.kind = "map", .input = input, .style = narrow}).figure, {}, "svg"),
             mentions("colours are clipped"));

  PlotRequest statuses{.kind = "map", .input = input, .quantity = "status"};
  const Figure figure = plotted(statuses).figure;
  const layout::Plot plot = layout::lay_out(figure, {}).plots[0];
  CHECK(plot.colour.value_or(plot.x).label_at(1) == "choked");
  CHECK(plot.colour.value_or(plot.x).band_edges() == std::vector{0.0, 0.5, 1.0});
  statuses.style.levels = {"1,2"};
  CHECK_THAT(refusal([&] { plotted(statuses); }), mentions("--levels: status has names"));
}

TEST_CASE("points are grouped and coloured by a column, and synthetic ones are marked") {
  const Folder folder;
  std::string rows = "dp1 [kPa];dp2 [kPa];rig;T [degC];true_status\n";
  for (int i = 0; i < 10; ++i)
    rows += fmt::format("{};{};{};{},5;ok\n", 10 + i, 13 + i, i < 3 ? "old" : "new", 20 + 3 * i);
  PlotRequest request{
      .kind = "space", .input = "example:dpde", .points = {folder.write("a.csv", rows)}};
  CHECK(series_in(plotted(request).figure.panels[0], "synthetic").x.size() == 10);
  request.group = "rig";
  request.colour = "T";
  const Figure by_rig = plotted(request).figure;
  CHECK(series_in(by_rig.panels[1], "old").values == std::vector{20.5, 23.5, 26.5});
  CHECK(series_in(by_rig.panels[1], "new").variant != series_in(by_rig.panels[1], "old").variant);
  CHECK_THAT(draw(by_rig, {}, "svg"),
             mentions("points: synthetic, by rig") && mentions("T [degC]"));
  request.group = "T";
  CHECK(series_in(plotted(request).figure.panels[0], "25 to 30").x == std::vector{12e3, 13e3});
  request.group = "rigs";
  CHECK_THAT(refusal([&] { plotted(request); }), mentions("did you mean"));
}

TEST_CASE("a figure is in the units of its case, and its axes are the user's") {
  const Line in_us{"inlet.pressure=45 psig", R"(envelope.mass_flow=["70 lb/h", "200 lb/h"])",
                   "*.pitch=0.4 in"};
  const Frame space = figure_data(plotted({"space", "example:dpde", in_us}).figure);
  CHECK(texts_of(space, "x_axis")[0] == "dp1 [psi]");
  CHECK(std::ranges::count(texts_of(space, "series"), "mass flow [lb/h]") > 0);
  CHECK(texts_of(figure_data(plotted({"space", "example:dpde", {"dp1.range=600 mbar"}}).figure),
                 "x_axis")[0] == "dp1 [mbar]");

  const Figure figure =
      plotted({.kind = "space",
               .input = "example:dpde",
               .style = {.x = {{R"($\Delta p_1$)"}, {{"2", "30"}}},
                         .y = {{"drop (kPa)", "ratio"}, {{"auto", "0.5 bar"}, {"1.1", "1.5"}}},
                         .logarithmic = {"x"}}},
              {"kPa"})
          .figure;
  const layout::Sheet sheet = layout::lay_out(figure, {});
  CHECK(sheet.plots[1].x.title == R"($\Delta p_1$ [kPa])");
  CHECK(sheet.plots[0].y.title == "drop (kPa)");
  CHECK_THAT(sheet.plots[1].x.share(sqrt(60.0)), near(0.5, 1e-12));
  CHECK_THAT(sheet.plots[0].y.range.high, near(50, 1e-12));
  CHECK_THAT(sheet.plots[1].y.range.width(), near(0.4, 1e-12));
  for (const auto& [style, flag] : std::vector<std::pair<FigureStyle, std::string>>{
           {{.x = {.limits = {{"3", "1"}}}}, "--x-limits"},
           {{.x = {.limits = {{"1 kg/s", "auto"}}}}, "--x-limits"},
           {{.x = {.limits = {{"0", "1"}}}, .logarithmic = {"x"}}, "--x-limits"},
           {{.y = {.labels = {"a", "b", "c", "d", "e"}}}, "--y-label"},
           {{.colour = {.labels = {"a"}}}, "--colour-label"},
           {{.logarithmic = {"z"}}, "--log"},
           {{.hide = {"tapps"}}, "--hide"},
           {{.panels = {"opened"}}, "--panels"}})
    CHECK_THAT(refusal([chosen = style] {
                 plotted({.kind = "profile", .input = "example:dpde", .style = chosen});
               }),
               mentions(flag + ": "));
}

TEST_CASE("a profile names each element, and parts taps that coincide") {
  const Figure figure = plotted({"profile", "example:dpde"}).figure;
  const layout::Sheet sheet = layout::lay_out(figure, {.width = 0.085, .font_size = 8});
  std::map<std::string, double> places;
  for (const layout::Label& label : sheet.labels) places[label.text.text] = label.anchor.x;
  CHECK(places.size() == 7);
  CHECK(series_in(figure.panels[0], "taps", "upstream.outlet").stem > 0);
  CHECK(places.at("upstream") < places.at("valve"));
  CHECK(places.at("downstream.inlet") - places.at("upstream.outlet") > 5);  // a marker's width
  CHECK(series_in(figure.panels[0], "taps", "downstream.inlet").x ==
        series_in(figure.panels[0], "taps", "upstream.outlet").x);
}

TEST_CASE("any slice of a map is the same from its case, its HDF5 file and its table") {
  const Folder folder;
  const std::string axes =
      R"(map={"valve.kv": [0.3, 0.2, 0.25], "gas_fraction": [0.1, 0.3], "mass_flow": ["40 kg/h", "60 kg/h", "500 kg/h"]})";
  for (const char* name : {"map.h5", "map.csv"})
    REQUIRE(command({"map", "example:dpde", "--set", axes, "-o", folder / name}).code == 0);
  REQUIRE(command({"map", "example:dpde", "--set", axes, "-o", folder / "units.csv", "--units",
                   "psig,lb/h"})
              .code == 0);
  const double expected =
      reading("dpde", {"valve.kv=0.25", "gas_fraction=0.3", "mass_flow=60 kg/h"}, 1);
  for (const std::string& input :
       {std::string("example:dpde"), folder / "map.h5", folder / "map.csv", folder / "units.csv"}) {
    CAPTURE(input);
    PlotRequest request{.kind = "map",
                        .input = input,
                        .quantity = "dp2",
                        .axes = {"mass_flow", "valve.kv"},
                        .at = {"gas_fraction=0.3"}};
    if (input.starts_with("example")) request.settings = {axes};
    const auto [figure, warnings] = plotted(request);
    const Shading shading = figure.panels[0].shading.value_or(Shading{});
    REQUIRE(shading.values.size() == 9);
    CHECK_THAT(shading.values[3 + 1], near(expected, 1e-6));
    CHECK(std::isnan(shading.values[6]));
    CHECK(shading.scale.dimension == Dimension::pressure_difference);
    CHECK(figure.panels[0].y.dimension == Dimension::flow_coefficient);
    CHECK(!mentions("held").match(warnings));

    request.axes = {};
    request.at.emplace_back("mass_flow=60 kg/h");
    CHECK_THAT(plotted(request).figure.panels[0].series.at(0).y.at(1), near(expected, 1e-6));
    request.at = {};
    request.quantity = "status";
    const Plotted statuses = plotted(request);
    CHECK_THAT(statuses.warnings, mentions("mass_flow is held at its first value"));
    CHECK(statuses.figure.panels[0].shading.value_or(Shading{}).scale.categories ==
          Line{"ok", "choked"});
  }
  CHECK(texts_of(figure_data(plotted({"map", folder / "units.csv"}).figure), "series")[0] ==
        "dp1 [psi]");
  CHECK_THAT(
      refusal([&] { plotted({.kind = "map", .input = folder / "map.h5", .at = {"valve.kv=9"}}); }),
      mentions("from 0.2 to 0.3"));
  for (const char* rows : {"1,1,5\n2,2,6\n3,3,7\n", "1,1,5\n1,1,6\n1,2,7\n2,1,7\n2,2,7\n"})
    CHECK_THAT(refusal([&] {
                 plotted({"map", folder.write("bad.csv", std::string("a.x,a.y,z\n") + rows)});
               }),
               mentions("no grid"));
}

TEST_CASE("every flag of plot changes the result, is refused or is warned of", "[slow]") {
  const Folder folder;
  const std::string points = folder.write(
      "points.csv",
      R"(time,dp1 [kPa],dp2 [kPa],mass_flow [kg/h],gas_fraction,position [cm],pressure [bar],rig,other,measured,predicted
1,10,12,60.5,0.3,1,4,a,1.5,1,1.5
2,11,13.5,65,0.3,3,3.99,b,2,2,2.5
3,12,14,66,0.35,5,3.98,a,7,3,2.5
4,13,16,67,0.4,7,3.97,b,4,4,4.5
)");
  const std::string small =
      R"(map={"mass_flow": [0.01, 0.015, 0.02], "gas_fraction": [0.1, 0.2], "valve.kv": [0.2, 0.3]})";
  for (const char* name : {"map.h5", "map.csv"})
    command({"map", "example:dpde", "--set", small, "-o", folder / name});
  command({"run", "example:dpde", "-o", folder / "profile.csv"});
  const std::map<std::string, Line> values{{"--set", {"inlet.pressure=5 bar"}},
                                           {"--units", {"psi"}},
                                           {"--data", {folder / "data.csv"}},
                                           {"--size", {"32"}},
                                           {"--font-size", {"4"}},
                                           {"--title", {"T"}},
                                           {"--ratio", {}},
                                           {"--normalised", {}},
                                           {"--sensors", {"dp2"}},
                                           {"--gas-levels", {"0.1,0.2"}},
                                           {"--flow-levels", {"45,55"}},
                                           {"--quantity", {"dp2"}},
                                           {"--axes", {"gas_fraction"}},
                                           {"--at", {"valve.kv=0.3"}},
                                           {"--band", {"0.3"}},
                                           {"--panels", {"pressure"}},
                                           {"--hide", {"fold"}},
                                           {"--models", {"chisholm"}},
                                           {"--vary", {"valve.kv=0.2,0.3"}},
                                           {"--names", {"a"}},
                                           {"--points", {points}},
                                           {"--group", {"rig"}},
                                           {"--colour", {"other"}},
                                           {"--points-name", {"mine"}},
                                           {"--x-label", {"a"}},
                                           {"--y-label", {"a"}},
                                           {"--colour-label", {"a"}},
                                           {"--x-limits", {"0.001", "90"}},
                                           {"--y-limits", {"0.001", "90"}},
                                           {"--colour-limits", {"0.001", "90"}},
                                           {"--levels", {"1,2"}},
                                           {"--log", {"y"}},
                                           {"--linear", {"y"}},
                                           {"--column", {"dp1=other [kPa]"}},
                                           {"--where", {"other < 5"}},
                                           {"--decimal", {"comma"}},
                                           {"--window", {"2"}},
                                           {"--worksheet", {"a"}},
                                           {"--time-format", {"excel"}},
                                           {"--missing", {"0.01,3,12,66"}},
                                           {"--json", {}},
                                           {"--verbose", {}},
                                           {"--engine", {"cvode"}},
                                           {"--threads", {"1"}}};
  // These say where the figure goes, and are on every line.
  std::set<std::string> flags{"--help", "--output", "--force"};
  for (const auto& [flag, value] : values) flags.insert(flag);
  const std::string help = command({"plot", "--help"}).out;
  const std::regex flag_in_help(R"(\n  (?:-\w,)?(--[a-z-]+))");
  std::set<std::string> offered;
  for (std::sregex_iterator found(help.begin(), help.end(), flag_in_help), end; found != end;
       ++found)
    offered.insert((*found)[1]);
  CHECK(offered == flags);

  struct Subject {
    Line line;
    bool uses_engines;
  };
  // Under the sanitizers each flag is tried on one subject.
  const std::size_t stride = unless_sanitized(1, 9);
  std::size_t turn = 0;
  for (const auto& [subject, uses_engines] : std::vector<Subject>{
           {{"space", "example:dpde", "--set", "envelope.gas_fraction=[0, 0.4]"}, true},
           {{"profile", "example:dpde"}, false},
           {{"profile", folder / "profile.csv"}, false},
           {{"map", folder / "map.h5"}, false},
           {{"map", folder / "map.csv"}, false},
           {{"correlations", "example:pan_venturi"}, false},
           {{"parity", "example:dpde", "--points", points}, true},
           {{"parity", points}, false},
           {{"series", points, "--quantity", "mass_flow"}, false}}) {
    const auto result_with = [&, words = subject](const Line& more) {
      Line line{"plot"};
      // A small figure is quick to draw.
      Line common{"-o", folder / "out.svg", "--force"};
      for (const auto& [flag, value] : {std::pair("--size", "30"), {"--font-size", "3"}}) {
        if (more.empty() || more.front() != flag) common.insert(common.end(), {flag, value});
      }
      for (const Line& part : {words, more, common})
        line.insert(line.end(), part.begin(), part.end());
      for (const char* name : {"out.svg", "data.csv"}) std::filesystem::remove(folder / name);
      const Outcome outcome = command(line);
      const bool has_data = std::filesystem::exists(folder / "data.csv");
      return outcome.code == 0 ? fmt::format("{}{}{}{}", has_data, outcome.out, outcome.err,
                                             read_file(folder / "out.svg"))
                               : fmt::format("exit {}", outcome.code);
    };
    const std::string plain = result_with({});
    REQUIRE_THAT(plain, mentions("</svg>"));
    std::size_t place = turn++;
    for (const auto& [flag, value] : values) {
      if (place++ % stride != 0) continue;
      // They choose how it is computed, and not what.
      if (uses_engines && (flag == "--engine" || flag == "--threads")) continue;
      Line more{flag};
      more.insert(more.end(), value.begin(), value.end());
      const std::string result = result_with(more);
      if (result == plain || result == "exit 1")
        FAIL_CHECK(subject[0] << " " << subject[1] << " ignores or fails at " << flag);
    }
  }
}

TEST_CASE("the shell is offered commands, flags and their values") {
  const auto offers = [](Line words) {
    words.insert(words.begin(), "__complete");
    return command(words).out;
  };
  CHECK(offers({"pl"}) == "plot\n");
  CHECK(offers({"plot", "s"}) == "series\nspace\n");
  CHECK(offers({"plot", "--ratio", "--size", "85", "space", "example:pan"}) ==
        "example:pan_venturi\n");
  CHECK(offers({"plot", "space", "a.json", "--gas"}) == "--gas-levels\n");
  CHECK(offers({"plot", "space", "a.json", "--models", "zivi,recom"}) == "zivi,recommended\n");
  CHECK(offers({"invert", "a.json", "--engine", ""}) == "auto\ncvode\n");
  CHECK(offers({"invert", "a.json", "-o", ""}).empty());
  CHECK(offers({"nothing", "--"}).empty());
}

}  // namespace
}  // namespace dptrain::test

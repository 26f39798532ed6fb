#include <fmt/format.h>

#include "jobs/layout_sizing.hpp"
#include "meters.hpp"
#include "solver/design/part_search.hpp"
#include "solver/design/sizing.hpp"

namespace dptrain::test {
namespace {

Duty oil_line() {
  Duty duty;
  duty.line = "2 in sch 40";
  duty.pressure = "35 barg";
  duty.temperature = "50 degC";
  duty.gas = R"({"specific_gravity": 0.7})";
  duty.liquid = R"({"api_gravity": 32, "water_cut": 0.4})";
  duty.liquid_flow = {"300 bbl/d", "1500 bbl/d"};
  duty.gas_fraction = {"10 %", "70 %"};
  duty.pressure_loss = "3 bar";
  duty.uncertainty = "0.065 % of span";
  return duty;
}

Duty lab_rig() {
  Duty duty;
  duty.line = "1/4 in tube";
  duty.pressure = "4 bar";
  duty.temperature = "22 degC";
  duty.liquid_flow = {"30 kg/h", "100 kg/h"};
  duty.gas_flow = {"0.4 slpm", "2 slpm"};
  duty.pressure_loss = "1.5 bar";
  duty.uncertainty = "0.1 % of span";
  return duty;
}

Duty wet_gas_line() {
  Duty duty = oil_line();
  duty.line = "4 in sch 80";
  duty.pressure = "80 bar";
  duty.temperature = "40 degC";
  duty.gas = R"({"specific_gravity": 0.65})";
  duty.liquid = R"({"api_gravity": 55})";
  duty.liquid_flow = {"50 bbl/d", "500 bbl/d"};
  duty.gas_flow = {"10 MMscfd", "35 MMscfd"};
  duty.gas_fraction = Duty().gas_fraction;
  duty.pressure_loss = "0.6 bar";
  duty.accuracy = {"20 %", "5 %"};
  return duty;
}

/// At this pressure its differential is ṁ²/(C² ρ) times a constant.
const std::string& lone_venturi() {
  static const std::string text = R"({
    "fluids": {"gas": "nitrogen", "liquid": "water"}, "model_error": false,
    "inlet": {"pressure": "100 bar", "mass_flow": 1, "quality": 0.02},
    "train": [{"type": "venturi", "name": "v", "diameter": "50 mm", "throat_diameter": "30 mm"}],
    "sensors": [{"name": "dp", "from": "v.inlet", "to": "v.throat", "uncertainty": "1 %"}],
    "envelope": {"mass_flow": [1, 3], "quality": [0.01, 0.03]}})";
  return text;
}

TEST_CASE("lines are read as people name them") {
  // Bores in inches, from the tables of ASME B36.10M and of tube makers.
  const std::vector<std::pair<std::string, double>> sizes{{"2 in sch 40", 2.067},
                                                          {"2 inch Schedule 80", 1.939},
                                                          {"2\" sch40", 2.067},
                                                          {"2 in", 2.067},
                                                          {"NPS 4 XS", 3.826},
                                                          {"DN50", 2.067},
                                                          {"dn 150 sch 160", 5.187},
                                                          {"1-1/2 in STD", 1.610},
                                                          {"1 1/2 in sch 10S", 1.682},
                                                          {"3/4in XXS", 0.434},
                                                          {"2 in XS", 1.939},
                                                          {"12 in sch 40 pipe", 11.938},
                                                          {"1/4 in tube", 0.18},
                                                          {"1/2 x 0.065 in tube", 0.37},
                                                          {"12x1 mm tube", 10 / 25.4},
                                                          {"6 mm tube", 4 / 25.4},
                                                          {"50.8 mm", 2},
                                                          {"2.067 in", 2.067},
                                                          {"2 in ID", 2}};
  for (const auto& [text, inches] : sizes) {
    CAPTURE(text);
    CHECK_THAT(parse_line(text, "--line").bore, near(0.0254 * inches, 1e-9));
  }
  for (const char* text :
       {"", "2", "big", "7 in sch 40", "2 in sch 45", "2 in sch", "22 in sch 40", "DN 55", "0 mm",
        "-2 in", "1/0 in", "13 mm tube", "6x3 mm tube", "50 mm sch 40", "2 bar"}) {
    CAPTURE(text);
    CHECK_THAT(refusal([&] { parse_line(text, "--line"); }), mentions("--line"));
  }
  CHECK(line_with_bore(0.0525).name == "2 in sch 40 pipe (DN 50)");
}

TEST_CASE("parts come in the catalogues' steps") {
  CHECK(catalogue_kvs({0.1, 2.5}) == std::vector{0.1, 0.16, 0.25, 0.4, 0.63, 1.0, 1.6, 2.5});
  CHECK(transmitter_range(3) == 1000);
  CHECK(transmitter_range(25000) == 25000);
  CHECK(transmitter_range(40001) == 60000);
  // A stadium with the perimeter of a unit tube.
  const double gap = crimp_gap(1, 0.4);
  CHECK_THAT(circle_area(gap) + gap * 0.5 * pi * (1 - gap), near(0.4 * circle_area(1.0), 1e-12));
}

TEST_CASE("a forecast of one differential has its closed form at each stage") {
  const Forecast found = forecast(parse_case(lone_venturi()));
  const double sensor = square(0.01 / 2);
  const auto after = [&](double runs) { return 1 / (1 / square(0.02) + runs / sensor); };
  for (const ForecastPoint& point : found.points) {
    const auto is = [](double variance) { return near(1.96 * sqrt(variance), 2e-3); };
    CHECK_THAT(point.at(Stage::as_built).flows.liquid, is(sensor + square(0.02)));
    CHECK_THAT(point.at(Stage::liquid).flows.gas, is(sensor + after(6) + square(0.0025)));
    CHECK_THAT(point.at(Stage::two_phase).flows.gas, is(sensor + after(26) + square(0.005)));
  }
  CHECK(found.runs.size() == 26);
  const Judgement built = judge(found, Stage::as_built);
  CHECK(built.meets_target());
  CHECK(built.dominant_source.name == "v.discharge_coefficient");
}

TEST_CASE("a slip that is solved for has no rivals in a forecast") {
  Case c = parse_case(lab_dpde(),
                      {R"(model.slip={"ratio": 1.5})", R"(unknowns={"model.slip.ratio": [1, 3]})"});
  Sensor third = c.sensors.front();
  third.name = "dp3";
  third.from = "valve.inlet";
  third.to = "valve.outlet";
  third.values["range"] = 5e5;
  c.sensors.push_back(third);
  const Forecast found = forecast(c, 3);
  c.model_error.slip.emplace();
  const Forecast alone = forecast(c, 3);
  const auto error = [](const Forecast& of) {
    return of.points[4].at(Stage::two_phase).flows.liquid;
  };
  CHECK(error(found) < measurable_error);
  CHECK(error(found) == error(alone));
}

TEST_CASE("a meter with one differential is sized for its flow", "[slow]") {
  const Case c = parse_case(
      lone_venturi(),
      {"dp.uncertainty=50 Pa",
       R"(sizing={"vary": {"v.throat_diameter": ["12 mm", "35 mm"]}, "limits": {"pressure_loss": "5 kPa"}})"});
  const Design design = size(c);
  // The narrower the throat, the less the 50 Pa count.
  CHECK_THAT(design.grid.worst("pressure_loss"), near(5000, 2e-3));
  CHECK_THAT(design.grid.worst("mass_flow_relative_sd"),
             near(0.5 * 50 / numbers_of(design.grid.points, "dp").front(), 2e-3));
  const Assessment assessment = assess(design.sized, survey(design.sized, 4));
  CHECK(find_named(assessment.shares, "unobservable")->value == 0);
}

TEST_CASE("a range can be varied, and the design is held to the one chosen", "[slow]") {
  const Design design = size(parse_case(
      riser_venturi(),
      {"dp2.range=62 mbar",
       R"(sizing.vary={"dp2.range": {"values": ["62 mbar", "620 mbar", "2.5 bar", "6 bar"]}})"}));
  CHECK(design.is_feasible());
  CHECK(design.sized.sensors[1].range() == 2.5e5);
}

TEST_CASE("a riser's inversion does not swing between flows at which its head is wrong") {
  const Case c = parse_case(riser_venturi(), {"model_error=false"});
  const InvertSummary summary = invert(c, noisy_runs(c, 64, 1)).summary;
  CHECK(summary.counts[0] == 64);
  // A profile has 26 nodes, and a node that settles takes under ten rounds of two marches.
  CHECK(summary.use.batch < std::size_t{64} * 26 * 20);
}

TEST_CASE("a low range serves below its end, and is no fault above it") {
  Case c = parse_case(lone_venturi(), {"dp.range=250 mbar", "dp.uncertainty=0.1 %FS"});
  c.sensors.push_back(c.sensors[0]);
  c.sensors[1].name = "low";
  c.sensors[1].values["range"] = 2500;
  const Survey grid = survey(c, 3);
  const std::vector<double>& readings = numbers_of(grid.points, "dp");
  REQUIRE((readings.front() < 2500 && readings.back() > 2500));
  const std::vector<double>& deviations = numbers_of(grid.points, "mass_flow_relative_sd");
  CHECK_THAT(deviations.front(),
             near(0.5 / std::hypot(1 / 25.0, 1 / 2.5) / readings.front(), 2e-3));
  CHECK_THAT(deviations.back(), near(0.5 * 25 / readings.back(), 2e-3));
  CHECK(std::ranges::all_of(check_limits(c, grid), &LimitCheck::is_met));
  const Assessment assessment = assess(c, grid);
  CHECK(find_named(assessment.shares, "beyond_range")->value == 0);
  CHECK_THAT(numbers_of(invert(c, readings_of(c)).results, "mass_flow")[0], near(1, 1e-5));
}

TEST_CASE("a forecast sees what no transmitter can mend") {
  const auto obstacle = [](const Case& c) { return judge(forecast(c, 5)).obstacle; };
  CHECK(obstacle(parse_case(wet_gas_venturi())) == Obstacle::too_wet);
  CHECK(obstacle(parse_case(riser_venturi(), {"dp2.range=250 mbar"})) == Obstacle::saturated);
  CHECK(obstacle(parse_case(lone_venturi(), {"envelope.mass_flow=[1, 300]"})) == Obstacle::blocked);
  CHECK(obstacle(parse_case(lone_venturi(), {"envelope.quality=[0, 0]"})) == Obstacle::one_phase);
  Case folding =
      example("davis_wang", {"pipe.darcy_friction=null",
                             R"(envelope={"mass_flow": [0.5, 0.8], "gas_fraction": [0.6, 0.92]})"});
  // The inverse, with exact sensors, is the judge; the grid may be a cell out along the zone's
  // edge.
  Frame readings{{"dp1"}, {"dp2"}};
  std::vector<bool> marked;
  const Forecast folded = forecast(folding);
  for (const ForecastPoint& point : folded.points) {
    if (point.readings.empty()) continue;
    for (const std::size_t k : {0, 1}) readings[k].numbers.push_back(point.readings[k]);
    marked.push_back(point.at(Stage::two_phase).obstacle == Obstacle::ambiguous);
  }
  for (Sensor& sensor : folding.sensors) sensor.uncertainty = {};
  const Frame found = invert(folding, readings).results;
  std::size_t differences = 0;
  for (std::size_t i = 0; i < marked.size(); ++i)
    differences += marked[i] == (texts_of(found, "status")[i] == "ambiguous") ? 0 : 1;
  CHECK(std::ranges::count(marked, true) > 40);
  CHECK(differences < forecast_points);
}

TEST_CASE("a calibrated case is judged by its own calibration") {
  const Case c = load_case(source_path("tests/data/calibrated.json"),
                           {R"(sizing.reference={"liquid": 0, "gas": 0})"})
                     .value;
  const Forecast found = forecast(c, 3);
  REQUIRE(found.stages == std::vector{Stage::two_phase});
  CHECK(found.runs.empty());
  const ForecastPoint& centre = found.points[4];
  Frame readings;
  for (const Sensor& sensor : c.sensors)
    readings.push_back({sensor.name, sensor.dimension(), {centre.readings[readings.size()]}});
  CHECK_THAT(
      centre.at(Stage::two_phase).gas_fraction,
      near(1.96 * numbers_of(invert(c, readings).results, "gas_fraction_total_sd")[0], 0.01));
}

TEST_CASE("a blind DPDE is refused, with what can do its duty", "[slow]") {
  const Folder folder;
  Json json = Json::parse(riser_venturi());
  json["train"] = Json::parse(lab_dpde())["train"];
  json["sensors"] = Json::parse(lab_dpde())["sensors"];
  json.erase("model");
  const Outcome outcome =
      command({"size", folder.write("dpde.json", json.dump()), "--set", "*.diameter=2.067 in",
               "--set", "valve.kv=18.7", "--set", "*.pitch=115 mm", "--set", "dp1.range=620 mbar",
               "--set", "dp2.range=620 mbar", "--json"});
  REQUIRE(outcome.code == 0);
  const Json verdict = outcome.json()["verdict"];
  CHECK(verdict["meets_target"] == false);
  CHECK(verdict["usable_share"] == 0);
  CHECK(verdict["text"].get<std::string>().starts_with("This meter cannot do this duty"));
  CHECK_THAT(verdict["text"], mentions("What can do the duty: a riser and Venturi"));
  CHECK_THAT(outcome.err, mentions("cannot do its duty"));
}

TEST_CASE("a verdict says what it takes for granted") {
  const Folder folder;
  const Outcome outcome = command({"size", folder.write("v.json", lone_venturi()), "--set",
                                   "envelope.mass_flow=[0, 3]", "--json"});
  CHECK_THAT(outcome.json()["verdict"]["text"], mentions("judged only from 0.15 to 3 kg/s"));
  CHECK_THAT(outcome.json()["verdict"]["text"], mentions("taken here as exact"));
  CHECK_THAT(command({"design", "venturi", "--pressure", "4 bar", "--mass-flow", "1", "2"}).err,
             mentions("--known-ratio"));
}

TEST_CASE("a design has every layout in order, and shows a DPDE that breaks the limits", "[slow]") {
  const Folder folder;
  DesignRequest request{wet_gas_line(), {}, folder / "meter.json", folder / "sheet.html"};
  request.duty.layout = "";
  request.duty.known_ratio = "5 %";
  request.duty.pressure_loss = "0.2 bar";
  if (is_sanitized()) request.settings = {"model={}", "model_error=false"};
  const Json json = design_job(request, {}).json;
  CHECK(json["layouts"].size() == layouts().size());
  CHECK(json["layout"] == json["layouts"][0]["layout"]);
  CHECK(json["pressure_loss"] < 0.2e5);
  CHECK(json["best_dpde"]["status"] == "infeasible");
  CHECK(json["best_dpde"]["pressure_loss"] > 0.2e5);
  CHECK_THAT(read_file(request.sheet), mentions("None keeps within the limits"));
  // The case that is written is the meter that was judged.
  CHECK_THAT(judge(forecast(load_case(request.output).value)).gas.worst,
             near(json["verdict"]["gas"]["worst"], 1e-3));
}

TEST_CASE("a duty that cannot be is refused at its flag") {
  const auto refused = [](const std::function<void(Duty&)>& change) {
    Duty duty = oil_line();
    change(duty);
    return refusal([&] { basis_of(duty); });
  };
  CHECK_THAT(refused([](Duty& d) { d.liquid_flow.clear(); }), mentions("--liquid-flow"));
  CHECK_THAT(refused([](Duty& d) { std::ranges::reverse(d.liquid_flow); }),
             mentions("lowest first"));
  CHECK_THAT(refused([](Duty& d) { d.liquid_flow[0] = "1 kg/s"; }), mentions("--liquid-flow"));
  CHECK_THAT(refused([](Duty& d) {
               d.gas_flow = {"1 MMscfd", "2 MMscfd"};
             }),
             mentions("--gas-fraction"));
  CHECK_THAT(refused([](Duty& d) { d.mass_flow = {"1", "2"}; }), mentions("--mass-flow"));
  CHECK_THAT(refused([](Duty& d) { d.accuracy = {"5", "10"}; }), mentions("means 500 %"));
  CHECK_THAT(refused([](Duty& d) { d.uncertainty = "0,1 %"; }), mentions("decimal point"));
  CHECK_THAT(refused([](Duty& d) { d.calibration = "dry"; }), mentions("--calibration"));
  CHECK_THAT(refused([](Duty& d) { d.known_ratio = "5"; }), mentions("--known-ratio"));
}

TEST_CASE("the choice of parts is within 3 % of an exhaustive search", "[slow]") {
  const bool is_thorough = sample_size(0, 1) == 1;
  for (const Duty& duty : is_thorough ? std::vector{lab_rig(), oil_line(), wet_gas_line()}
                                      : std::vector{is_sanitized() ? wet_gas_line() : oil_line()}) {
    const DesignBasis basis = basis_of(duty);
    for (const Layout& layout : layouts()) {
      if (!is_thorough && layout.name != (is_sanitized() ? "wet_gas_venturi" : "riser_venturi"))
        continue;
      const Case c =
          read_case(
              {layout_case(layout, basis, parse_line(duty.line, "").bore, Parts::standard), ""})
              .value;
      const auto merit = [&](const Case& meter) {
        return fit_transmitters(meter, sample_size(7, forecast_points), Detail::planned,
                                Engine::automatic)
            .merit;
      };
      const Sweep designs(c, parameters_of(c, c.sizing.vary));
      const Merit none{1000, infinity};
      std::vector<Merit> merits(point_count(c.sizing.vary), none);
      parallel_for({}, merits.size(), [&](std::size_t i) {
        Case meter = designs.case_at(grid_points(c.sizing.vary, i, 1));
        meter.sizing.minimize = "pressure_loss";
        if (std::ranges::all_of(check_limits(meter, 3, Engine::automatic), &LimitCheck::is_met))
          merits[i] = merit(meter);
      });
      const Merit best = std::ranges::min(merits);
      const std::optional<SizedLayout> sized = size_layout(layout, basis, {});
      const Merit found = sized ? merit(sized->meter) : none;
      CAPTURE(duty.line, layout.name);
      record(fmt::format("{}, {} of {}, over the best", duty.line, layout.name, merits.size()),
             found.error / best.error);
      CHECK(found.rank == best.rank);
      CHECK(found.error <= 1.03 * best.error);
    }
  }
}

}  // namespace
}  // namespace dptrain::test

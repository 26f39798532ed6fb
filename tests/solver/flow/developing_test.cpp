// The slip that develops. The reference solutions are from an independent integration of the
// isothermal equations, at a tolerance of 1e-11.

#include <fmt/ranges.h>

#include "closure/catalogue.hpp"
#include "solver/calibration/calibrate.hpp"
#include "solver/flow/energy.hpp"
#include "solver/inverse/invert.hpp"
#include "solver/map/map.hpp"
#include "support.hpp"
#include "validation/rigs.hpp"

namespace dptrain::test {
namespace {
namespace developing {

using rigs::with;

constexpr double air = 84148.7075;  // p/ρ
constexpr double nitrogen = 87006.92;

struct Duty {
  double gas = air;
  double liquid = 998.2;
  double pressure = 0;
  double quality = 0;
};

/// One element, `m`, with a sensor from its inlet to the tap `to`.
Case meter(const std::string& keys, const Duty& duty, const std::vector<std::string>& settings,
           const char* to = "outlet") {
  return parse_case(fmt::format(
                        R"({{"fluids": {{"gas": {{"molar_mass": {}, "viscosity": 1.77e-5}},
                           "liquid": {{"density": {}, "viscosity": 0.000954, "heat_capacity": 4180, "surface_tension": 0.07}}}},
               "model": {{"slip": "developing"}},
               "inlet": {{"pressure": {}, "temperature": 293.15, "quality": {}}},
               "train": [{{"name": "m", {}}}],
               "sensors": [{{"name": "dp", "from": "m.inlet", "to": "m.{}"}}]}})",
                        molar_gas_constant * 293.15 / duty.gas, duty.liquid, duty.pressure,
                        duty.quality, keys, to),
                    settings);
}

std::string short_cone(double beta) {
  return fmt::format(
      R"("type": "nozzle", "inlet_diameter": 0.0381, "outlet_diameter": {}, "length": 0.031, "darcy_friction": 0)",
      0.0381 * beta);
}

Case laval(double quality, std::vector<std::string> settings = {}) {
  settings.insert(settings.begin(), "outlet.pressure=1e5");
  return meter(R"("type": "nozzle", "profile": [[0, 0.04], [0.1, 0.015], [0.25, 0.025]])",
               {nitrogen, 998, 1e6, quality}, settings);
}

Case wet_meter(const std::string& keys, std::vector<std::string> settings) {
  settings.insert(settings.begin(), R"(fluids={"gas": "methane", "liquid": "water"})");
  settings.insert(settings.begin(), "mass_flow=5");
  return meter(keys + R"(, "diameter": 0.1)", {.pressure = 4e6, .quality = 0.6}, settings,
               "throat");
}

constexpr const char* venturi = R"("type": "venturi", "throat_diameter": 0.06)";
constexpr const char* cone = R"("type": "v_cone", "beta": 0.6)";
constexpr const char* orifice = R"("type": "orifice", "bore": 0.055)";

RunResult answer(const Case& c) {
  RunResult result = run(c);
  REQUIRE(result.answered);
  return result;
}

double flow_of(const Case& c) { return answer(c).inlet[Condition::mass_flow]; }
double limit_of(const RunResult& result) { return result.limit.value_or(Limit{}).mass_flow; }
double differential(const Case& c) { return answer(c).sensors.front().value; }

TEST_CASE("a developing slip meets the reference solutions, in both engines") {
  struct Reference {
    std::string keys;
    const char* tap;
    Duty duty;
    double mass_flow;
    double differential;
    double inlet_slip;
    double tap_slip;
  };
  const std::vector<Reference> references{
      {R"("type": "venturi", "diameter": 0.1, "throat_diameter": 0.06)",
       "throat",
       {nitrogen, 800, 3132249.12, 0.6796227589829593},
       4.744825483585031,
       24572.34325304767,
       3.0053668921815935,
       1.3344995093513765},
      {R"("type": "venturi", "diameter": 0.1, "throat_diameter": 0.075)",
       "throat",
       {nitrogen, 998.2, 1737006.15088, 0.32037724101704074},
       23.748282327047935,
       207621.9888470783,
       3.5468599178064797,
       1.7672577330384582},
      {R"("type": "venturi", "diameter": 0.04277, "throat_diameter": 0.017108, "inclination": "90 deg")",
       "throat",
       {air, 998.2, 1.17e6, 0.4958434560176727},
       0.2195259344613646,
       15258.146728191059,
       4.698488766037709,
       1.545823107714893},
      {R"("type": "v_cone", "diameter": 0.05, "beta": 0.65)",
       "throat",
       {air, 998.2, 3.05e5, 0.2675078101750674},
       0.3548801185184198,
       3928.463933405699,
       7.292461371169711,
       4.934240534845738},
      {R"("type": "orifice", "diameter": 0.1, "bore": 0.055, "discharge_coefficient": 0.605)",
       "throat",
       {nitrogen, 800, 3132249.12, 0.5147186257614297},
       8.770943413572692,
       224850.40889740176,
       2.8305956785063926,
       2.0422747974874236},
      {short_cone(2.0 / 3),
       "outlet",
       {air, 998.2, 3e5, 0.0024},
       2.5,
       14968.049155539484,
       1.3800298343603368,
       1.4257078882875012},
      {short_cone(2.0 / 3),
       "outlet",
       {air, 998.2, 3e5, 1},
       0.2,
       20076.792185388855,
       10.439755365137142,
       2.1145349043193225},
      {short_cone(2.0 / 3),
       "outlet",
       {air, 998.2, 3e5, 0},
       5,
       39138.67833956232,
       1,
       1.1817432559329595},
      {fmt::format(R"("type": "fitting", "diameter": 0.00457, "loss_coefficient": {})",
                   square(1 / 0.36 - 1)),
       "outlet",
       {air, 998.2, 2e5, 0.002},
       0.018,
       3218.791220490879,
       1.4544758888840401,
       not_a_number}};
  for (const Reference& reference : references) {
    CAPTURE(reference.keys, reference.duty.quality);
    const Case c = meter(reference.keys, reference.duty,
                         {fmt::format("mass_flow={}", reference.mass_flow)}, reference.tap);
    const RunResult result = answer(c);
    CHECK_THAT(result.sensors[0].value, near(reference.differential, 1e-6));
    CHECK_THAT(result.taps[0].slip_ratio, near(reference.inlet_slip, 1e-6));
    const FlowState& tap = result.taps[1];
    if (!std::isnan(reference.tap_slip)) CHECK_THAT(tap.slip_ratio, near(reference.tap_slip, 1e-6));
    CHECK_THAT(tap.gas_velocity, near(tap.slip_ratio * tap.liquid_velocity, 1e-12));
    CHECK_THAT(blend(reference.duty.quality, tap.liquid_velocity, tap.gas_velocity),
               near(tap.velocity, 1e-12));
    Sweep lanes(c, {});
    CHECK_THAT(lanes.evaluate({}).readings[0], near(reference.differential, 1e-6));
    CHECK(lanes.use().cvode == 0);
  }
}

TEST_CASE("a developing slip chokes as the reference solutions do, in both engines") {
  const Case converging =
      meter(short_cone(1.0 / 3), {air, 998.2, 1e6, 0.03}, {"outlet.pressure=1e5"});
  const RunResult sonic = answer(converging);
  CHECK(sonic.status == Status::choked);
  CHECK_THAT(sonic.inlet[Condition::mass_flow], within(2.0501775, 5e-8));
  CHECK_THAT(sonic.taps.back().pressure / 1e6, within(0.236, 5e-4));

  const RunResult held = answer(laval(0.02));
  CHECK(held.status == Status::choked);
  CHECK_THAT(held.inlet[Condition::mass_flow], within(2.691713, 5e-7));
  CHECK_THAT(held.taps.back().velocity, within(82.693, 5e-4));
  CHECK_THAT(held.taps.back().slip_ratio, within(1.2406, 5e-5));

  for (const auto& [c, flow] :
       {std::pair(converging, 2.0501775), std::pair(laval(0.02), 2.691713)}) {
    Sweep lanes(c, {});
    CHECK_THAT(lanes.evaluate({}).points[0].mass_flow, near(flow, 1e-6));
    CHECK(lanes.use().cvode == 0);
  }
}

/// The largest change of the logarithm from one value to the next.
double largest_change(const std::vector<double>& values) {
  double largest = 0;
  for (std::size_t i = 1; i < values.size(); ++i)
    largest = std::max(largest, abs(log(values[i] / values[i - 1])));
  return largest;
}

TEST_CASE("a diverging nozzle has an answer at every quality, with no jump", "[slow]") {
  const std::string thermal = GENERATE("model.thermal=isothermal", "model.thermal=adiabatic");
  const double outlet = thermal.ends_with("adiabatic") ? 5e5 : 1e5;
  CAPTURE(thermal, outlet);
  const std::vector<std::string> settings{thermal, fmt::format("outlet.pressure={}", outlet)};
  const std::size_t count = unless_sanitized(sample_size(14, 261), 5);
  // Of ln(x/(1 − x)).
  const double step = 26.0 / static_cast<double>(count - 1);
  std::vector<double> flows;
  std::vector<double> velocities;
  for (std::size_t i = 0; i < count; ++i) {
    const double quality = 1 / (1 + exp(16 - step * static_cast<double>(i)));
    CAPTURE(quality);
    const RunResult result = answer(laval(quality, settings));
    const FlowState& exit = result.taps.back();
    if (exit.mach < 0.999) CHECK_THAT(exit.pressure, near(outlet, 1e-6));
    flows.push_back(result.inlet[Condition::mass_flow]);
    velocities.push_back(exit.velocity);
  }
  CHECK(std::ranges::is_sorted(flows, std::greater()));
  // The mixture's volume is at most in proportion to the quality. So is a velocity, and a flow goes
  // as the root of it.
  CHECK(largest_change(flows) < 0.5 * step);
  CHECK(largest_change(velocities) < step);
  record("largest change of the flow", largest_change(flows));
  record("largest change of the exit velocity", largest_change(velocities));

  // At either end there is no slip to matter.
  const auto without_slip = [&](double quality) {
    return answer(with_closure(laval(quality, settings), Case::default_model().at(Kind::slip)));
  };
  CHECK_THAT(flow_of(laval(1e-13, settings)),
             near(without_slip(0).inlet[Condition::mass_flow], 1e-4));
  const RunResult dry = without_slip(1);
  for (const double quality : {1 - 1e-9, 1.0}) {
    const RunResult result = answer(laval(quality, settings));
    CHECK_THAT(result.inlet[Condition::mass_flow], near(dry.inlet[Condition::mass_flow], 1e-6));
    CHECK_THAT(result.taps.back().velocity, near(dry.taps.back().velocity, 1e-5));
    CHECK(result.shock.has_value() == dry.shock.has_value());
  }
}

TEST_CASE("a choked nozzle's flow is the same whichever pressure is solved for", "[slow]") {
  constexpr std::array qualities{0.6, 0.2, 0.01, 0.001};
  for (const double quality : std::span(qualities).first(unless_sanitized(qualities.size(), 1))) {
    CAPTURE(quality);
    Case c = laval(quality, {"outlet.pressure=4e5"});
    c.boundary[Condition::mass_flow] = flow_of(c);
    c.boundary[Condition::pressure] = not_a_number;
    CHECK_THAT(answer(c).inlet[Condition::pressure], near(1e6, 1e-7));
  }
}

TEST_CASE(
    "a trace of gas that chokes near a vacuum has an answer, as a liquid that cavitates does") {
  const Case c = parse_case(R"({"fluids": {"gas": "nitrogen", "liquid": {"api_gravity": 35}},
      "model": {"slip": "recommended", "thermal": "recommended", "jet": "widening"},
      "inlet": {"pressure": 2410826.0446241745, "temperature": 303.89199416709613, "gas_fraction": 1e-9},
      "outlet": {"pressure": 157173},
      "train": [{"type": "venturi", "diameter": 0.005470369628439201, "throat_diameter": 0.0023816000055373585}]})");
  CHECK_THAT(flow_of(c), near(flow_of(with(c, {{"gas_fraction", 0}})), 1e-4));
}

TEST_CASE("a nozzle is the same in one element or in two") {
  const char* halves = R"(train=[
      {"type": "nozzle", "name": "first", "inlet_diameter": 0.04, "outlet_diameter": 0.015, "length": 0.1},
      {"type": "nozzle", "name": "m", "inlet_diameter": 0.015, "outlet_diameter": 0.025, "length": 0.15}])";
  for (const double quality : {0.02, 0.5}) {
    CAPTURE(quality);
    const RunResult whole = answer(laval(quality));
    const RunResult parts = answer(laval(quality, {halves}));
    CHECK_THAT(parts.inlet[Condition::mass_flow], near(whole.inlet[Condition::mass_flow], 1e-8));
    CHECK_THAT(parts.taps.back().velocity, near(whole.taps.back().velocity, 1e-5));
  }
}

TEST_CASE("a supersonic flow keeps its momentum from a Venturi into a nozzle") {
  const RunResult result = answer(laval(0.9, {R"(train=[
      {"type": "venturi", "name": "first", "diameter": 0.1, "throat_diameter": 0.05},
      {"type": "nozzle", "name": "m", "inlet_diameter": 0.1, "outlet_diameter": 0.15, "length": 0.3}])",
                                              "outlet.pressure=3e4"}));
  CHECK(result.taps.at(2).mach > 1);
  CHECK_THAT(result.taps.at(3).velocity, near(result.taps.at(2).velocity, 1e-9));
}

TEST_CASE("a nozzle thousands of diameters long is a pipe, to a gas that is dry or nearly so") {
  const auto drop = [](const char* type, double quality) {
    return differential(meter(fmt::format(R"("length": 20, {})", type), {air, 998, 1e6, quality},
                              {"mass_flow=0.02"}));
  };
  for (const double quality : {1.0, 1 - 1e-6}) {
    CHECK_THAT(
        drop(R"("type": "nozzle", "inlet_diameter": 0.01, "outlet_diameter": 0.01)", quality),
        near(drop(R"("type": "pipe", "diameter": 0.01)", quality), 1e-6));
  }
}

TEST_CASE("a flow at rest has the slip of a trickle") {
  const auto exit_slip = [](const char* flow) {
    return answer(meter(short_cone(0.6), {air, 998, 3e5, 0.001}, {flow})).taps.back().slip_ratio;
  };
  CHECK_THAT(exit_slip("mass_flow=0"), near(exit_slip("mass_flow=1e-9"), 1e-6));
}

TEST_CASE("a velocity coefficient only scales the flow") {
  for (const double coefficient : {0.9, 1.1}) {
    const Case c = meter(short_cone(0.6), {air, 998, 3e5, 0.9}, {"mass_flow=0.1"});
    CHECK_THAT(differential(with(
                   c, {{"m.velocity_coefficient", coefficient}, {"mass_flow", 0.1 * coefficient}})),
               near(differential(c), 1e-9));
  }
}

TEST_CASE("a real gas that is dry takes no notice of a developing slip") {
  for (const char* keys : {venturi, cone, orifice}) {
    for (const char* model :
         {"model.thermal=isothermal", "model.thermal=adiabatic", "model=recommended"}) {
      CAPTURE(keys, model);
      const Case c = wet_meter(keys, {model, "quality=1", "inlet.pressure=1.2e7", "mass_flow=25"});
      const RunResult plain = answer(with_closure(c, Case::default_model().at(Kind::slip)));
      const RunResult result = answer(c);
      CHECK_THAT(result.sensors[0].value, near(plain.sensors[0].value, 1e-7));
      CHECK_THAT(result.pressure_loss, near(plain.pressure_loss, 1e-7));
      CHECK_THAT(result.taps[1].temperature, near(plain.taps[1].temperature, 1e-9));
      CHECK_THAT(limit_of(result), near(limit_of(plain), 1e-7));
    }
  }
}

TEST_CASE("the speed of sound in a march is that of a sudden change") {
  for (const char* thermal : {"model.thermal=isothermal", "model.thermal=adiabatic"}) {
    const Case c = wet_meter(venturi, {thermal, "mass_flow=20"});
    const Rig rig(c);
    const March march = Solver(rig).solve(c.boundary).march;
    const Sample& throat = march.taps.at(1);
    const Passage<double> passage = passage_at(rig, march.stream, throat);
    const Shape<double> bore{{.inlet_diameter = 0.06, .outlet_diameter = 0.06}};
    CHECK_THAT(1 - thermal_slopes(passage, bore, 0, throat.station).position,
               near(1 - subsonic_margin(passage, throat.station), 1e-9));
  }
}

TEST_CASE("a jet that widens has the drop of a developing one, while the gas hardly swells") {
  for (const double quality : {0.01, 0.3, 0.9}) {
    CAPTURE(quality);
    const Case c =
        with(wet_meter(orifice, {"mass_flow=1", "inlet.pressure=2e7"}), {{"quality", quality}});
    Case widening = c;
    widening.model[Kind::jet] = Case::recommended_model().at(Kind::jet);
    CHECK_THAT(differential(widening), near(differential(c), 1e-4));
  }
}

TEST_CASE("recommended leaves Simpson's slip to a valve, and to a plate that is bubbly or choked") {
  const auto ratio = [](const Case& c, auto result) {
    return result(c) / result(with_closure(c, choose(Kind::slip, "simpson")));
  };
  const char* recommended = "model=recommended";
  CHECK(ratio(meter(R"("type": "valve", "diameter": 0.1, "kv": 50)", {air, 998, 4e6, 0.6},
                    {recommended, "mass_flow=2"}),
              differential) == 1);
  CHECK(ratio(wet_meter(orifice, {recommended, "quality=0.05"}), differential) == 1);
  CHECK(abs(ratio(wet_meter(orifice, {recommended}), differential) - 1) > 1e-3);
  CHECK_THAT(ratio(meter(std::string(orifice) + R"(, "diameter": 0.1)", {air, 998, 5e5, 0.6},
                         {recommended, "outlet.pressure=1e5"}),
                   flow_of),
             near(1, 1e-9));
}

TEST_CASE("under recommended, a meter's differential rises with the flow all the way to choking") {
  for (const char* keys : {venturi, cone, orifice}) {
    for (const char* state : {"inlet.pressure=3e5", "inlet.pressure=3e6", "inlet.pressure=1e7"}) {
      for (const char* quality : {"quality=0.1", "quality=0.3", "quality=0.7"}) {
        CAPTURE(keys, state, quality);
        const Case c = wet_meter(keys, {"model=recommended", state, quality, "mass_flow=0.1"});
        const double limit = limit_of(answer(c));
        Sweep sweep(c, {Parameter(c, "mass_flow")});
        const std::vector<double>& readings =
            sweep.evaluate(grid_points({{"", {0.01 * limit, 0.99 * limit}, 99}}, 0, 99)).readings;
        CHECK(std::ranges::all_of(readings, is_finite<double>));
        CHECK(std::ranges::is_sorted(readings));
      }
    }
  }
}

TEST_CASE("a developing slip is warned of where it is known to do badly") {
  const auto warnings = [](const Case& c) {
    return fmt::format("{}", fmt::join(answer(c).warnings, "\n"));
  };
  CHECK_THAT(warnings(meter(R"("type": "valve", "diameter": 0.1, "kv": 50)", {air, 998, 5e5, 0.01},
                            {"mass_flow=2"})),
             mentions("not made for a valve"));
  const char* loss = R"(sensors=[{"name": "dp", "from": "m.inlet", "to": "m.outlet"}])";
  CHECK_THAT(warnings(wet_meter(venturi, {loss})), mentions("permanent loss"));
  CHECK_THAT(warnings(wet_meter(venturi, {})), !mentions("permanent loss"));
  CHECK_THAT(warnings(wet_meter(venturi, {loss, "model=recommended"})),
             !mentions("permanent loss"));
}

/// A riser and a Venturi.
Case riser_meter(std::vector<std::string> settings) {
  settings.insert(
      settings.begin(),
      {R"(train=[
          {"type": "pipe", "name": "riser", "diameter": 0.1, "length": 3, "inclination": "90 deg"},
          {"type": "venturi", "name": "m", "diameter": 0.1, "throat_diameter": 0.05, "inclination": "90 deg"}])",
       R"(sensors=[{"name": "head", "from": "riser.inlet", "to": "riser.outlet", "uncertainty": "0.1 %"},
                  {"name": "dp", "from": "m.inlet", "to": "m.throat", "uncertainty": "0.1 %"}])",
       R"(envelope={"mass_flow": [3, 15], "gas_fraction": [0.1, 0.85]})"});
  return wet_meter(venturi, settings);
}

Frame mapped(const Case& c, std::size_t points) {
  const std::vector<Axis> axes{{"mass_flow", {4, 14}, points},
                               {"gas_fraction", {0.15, 0.8}, points}};
  Frame table = grid_columns(c, axes, 0, point_count(axes));
  Frame results;
  compute_map(c, axes, {}, gather_into(results));
  table.insert(table.end(), results.begin(), results.begin() + 2);
  return table;
}

TEST_CASE("a map under a developing slip inverts to its flows") {
  for (const char* model : {"model.thermal=isothermal", "model=recommended"}) {
    CAPTURE(model);
    const Case c = riser_meter({model});
    const Frame table = mapped(c, sample_size(5, 30));
    const Frame found = invert(c, {table.begin() + 2, table.end()}).results;
    double largest = 0;
    for (const char* name : {"mass_flow", "gas_fraction"}) {
      for (std::size_t i = 0; i < row_count(table); ++i) {
        const double error = abs(numbers_of(found, name)[i] / numbers_of(table, name)[i] - 1);
        CHECK(error < 1e-6);
        largest = std::max(largest, error);
      }
    }
    record("a developing slip, mapped and inverted", largest);
  }
}

TEST_CASE("the drag's constants can be set, fitted and made uncertain") {
  const Case c = riser_meter({});
  const Frame table = mapped(with(c, {{"model.slip.a", 1.6}, {"model.slip.b", 0.8}}), 4);
  const Case fitted =
      calibrate(c, table, {.fit = {"model.slip.a", "model.slip.b"}, .folds = 0}).fitted;
  CHECK_THAT(Parameter(fitted, "model.slip.a").get(fitted), near(1.6, 1e-4));
  CHECK_THAT(Parameter(fitted, "model.slip.b").get(fitted), near(0.8, 1e-4));

  const Frame readings{table.begin() + 2, table.end()};
  const auto deviation = [&](const Case& of) {
    return numbers_of(invert(of, readings).results, "mass_flow_sd")[5];
  };
  CHECK(deviation(riser_meter({R"(uncertainty={"model.slip.a": "50 %"})"})) > 2 * deviation(c));
}

}  // namespace developing
}  // namespace
}  // namespace dptrain::test

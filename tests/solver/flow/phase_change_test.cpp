#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/roots.hpp"
#include "closure/catalogue.hpp"
#include "closure/evaluate.hpp"
#include "meters.hpp"
#include "solver/calibration/calibrate.hpp"
#include "solver/case/calibration_record.hpp"
#include "solver/design/forecast.hpp"
#include "solver/flow/energy.hpp"
#include "solver/map/map.hpp"
#include "solver/run/run.hpp"

namespace dptrain::test {
namespace {

using Settings = std::vector<std::string>;

/// Live oil at 35 barg through two mixers and a valve.
Case live_dpde(const Settings& settings = {}) {
  return parse_case(R"({
    "fluids": {"gas": {"specific_gravity": 0.7}, "liquid": {"api_gravity": 32, "water_cut": 0.4}},
    "model": {"phase_change": "equilibrium"},
    "inlet": {"pressure": "35 barg", "temperature": "50 degC", "liquid_volume_flow": "900 bbl/d", "gas_fraction": 0.4},
    "train": [
      {"type": "static_mixer", "name": "up", "diameter": "2.067 inch", "crimps": 4, "pitch": "115 mm", "area_ratio": 0.4},
      {"type": "valve", "name": "valve", "diameter": "2.067 inch", "kv": 10},
      {"type": "static_mixer", "name": "down", "diameter": "2.067 inch", "crimps": 4, "pitch": "115 mm", "area_ratio": 0.4}],
    "sensors": [{"name": "dp1", "from": "up.inlet", "to": "up.outlet", "uncertainty": "0.01 %"},
                {"name": "dp2", "from": "down.inlet", "to": "down.outlet", "uncertainty": "0.01 %"}],
    "envelope": {"liquid_volume_flow": ["300 bbl/d", "1500 bbl/d"], "gas_fraction": [0.1, 0.7]}})",
                    settings);
}

/// Hot water through a frictionless nozzle with a 20 mm throat.
Case hot_nozzle(const Settings& settings = {}) {
  return parse_case(R"({
    "fluids": {"liquid": "water"}, "model": {"phase_change": "equilibrium"},
    "inlet": {"pressure": "10 bar", "temperature": "160 degC", "mass_flow": 1},
    "train": [{"type": "nozzle", "name": "n", "profile": [[0, 0.1], [0.1, 0.02], [0.4, 0.1]], "darcy_friction": 0}]})",
                    settings);
}

double worked(const char* model, const Values& inputs, std::string_view output) {
  const std::vector<Evaluation::Output> outputs = evaluate_model(find_model(model), inputs).outputs;
  return require_named(outputs, output, "", "output").value;
}

std::string warned(const Case& c) {
  return fmt::format("{}", fmt::join(run(c, {.limit = false}).warnings, "\n"));
}

TEST_CASE("worked values of gas in oil and in water") {
  // Standing's own example: 350 scf/bbl of a gas of gravity 0.75, in an oil of 30° API at 200 °F,
  // has a bubble point of 1930 psi and a volume factor of 1.22 on his charts.
  const Values oil{{"api_gravity", 30},
                   {"specific_gravity", 0.75},
                   {"temperature", 366.483},
                   {"pressure", 1930 * 6894.757}};
  CHECK_THAT(worked("black_oil", oil, "gas_oil_ratio") * 5.614583, near(350, 0.03));
  CHECK_THAT(worked("black_oil", oil, "formation_volume_factor"), near(1.22, 0.02));
  // The handbooks' grams in a kilogram of water, under one atmosphere in all, at 20 °C.
  const Values water{{"temperature", 293.15}, {"pressure", atmosphere}};
  CHECK_THAT(worked("henry", water, "carbon_dioxide"), near(1.688e-3, 0.02));
  CHECK_THAT(worked("henry", water, "nitrogen"), near(1.901e-5, 0.03));
  CHECK_THAT(worked("henry", water, "air"), near(2.45e-5, 0.03));
}

TEST_CASE("gas leaves water by Henry's law below the bubble point, as the closed form has it") {
  const double bubble_point = GENERATE(6e5, 5e5);
  const double degree = GENERATE(1.0, 0.3);
  const Case c = parse_case(R"({
    "fluids": {"gas": {"name": "carbon_dioxide", "compressibility": 1}, "liquid": {"name": "water", "density": 1000}},
    "inlet": {"pressure": "6 bar", "mass_flow": 1, "quality": 0},
    "train": [{"type": "nozzle", "inlet_diameter": 0.05, "outlet_diameter": 0.02, "length": 0.1, "darcy_friction": 0}]})",
                            {fmt::format("liquid.bubble_point={}", bubble_point),
                             fmt::format("model.phase_change.degree={}", degree)});
  // v = v_l + share (1 − p/p_b)(R T/p − v_l), and Bernoulli's equation gives the flow for a drop.
  const double share =
      degree *
      worked("henry", {{"temperature", 293.15}, {"pressure", bubble_point}}, "carbon_dioxide");
  const double thermal = molar_gas_constant * 293.15 / 0.0440098;
  const double outlet = 4e5;
  const double fall = bubble_point - outlet;
  const double volume = 1e-3 + share * fall / bubble_point * (thermal / outlet - 1e-3);
  const double work = 1e-3 * (6e5 - outlet) +
                      share * thermal * (log(bubble_point / outlet) - fall / bubble_point) -
                      share * 1e-3 * square(fall) / (2 * bubble_point);
  const double flow =
      sqrt(2 * work / (square(volume / circle_area(0.02)) - square(1e-3 / circle_area(0.05))));
  for (const Engine engine : {Engine::automatic, Engine::cvode}) {
    Sweep sweep(c, {Parameter(c, "mass_flow")}, engine);
    CHECK_THAT(sweep.evaluate(std::array{flow}).points[0].pressure_loss, near(2e5, 1e-6));
  }
}

TEST_CASE("a subcooled liquid chokes at the kink, and a shock meets any outlet pressure") {
  const Limit limit = run(hot_nozzle()).limit.value_or(Limit{});
  const Rig rig(hot_nozzle());
  const Stream<double> s = Inlet(rig).stream(hot_nozzle().boundary);
  // By the steam tables, water boils at 6.182 bar at 160 °C; it cools a little as it expands.
  CHECK_THAT(s.release.boiling.onset, near(6.182e5, 2e-3));
  const double bernoulli =
      circle_area(0.02) *
      sqrt(2 * s.liquid_density * (1e6 - s.release.boiling.onset) / (1 - power(0.2, 4)));
  CHECK(limit.reason == Status::choked);
  CHECK_THAT(limit.mass_flow, near(bernoulli, 1e-8));
  double last_shock = 0;
  for (const double outlet : {9e5, 7e5, 5e5, 3e5}) {
    CAPTURE(outlet);
    const RunResult result =
        run(hot_nozzle({"mass_flow=null", fmt::format("outlet.pressure={}", outlet)}),
            {.profile = true});
    const FlowState shock = result.shock.value_or(FlowState{});
    CHECK(result.status == Status::choked);
    CHECK_THAT(result.inlet[Condition::mass_flow], near(bernoulli, 1e-8));
    CHECK_THAT(result.taps.back().pressure, near(outlet, 1e-6));
    CHECK(shock.mach > 1);
    CHECK(shock.position > std::exchange(last_shock, shock.position));
    CHECK((result.taps.back().quality > 0) == (outlet < s.release.boiling.onset));
    // The steam tables again: 133.5 °C at 3 bar.
    if (outlet == 3e5) CHECK_THAT(result.taps.back().temperature, within(406.67, 0.02));
  }
}

TEST_CASE(
    "under every slip, a flow that gives up gas keeps its momentum and has the true Mach number") {
  for (const std::string& slip : model_names(Kind::slip)) {
    for (const char* thermal : {"isothermal", "adiabatic"}) {
      CAPTURE(slip, thermal);
      const Case c = live_dpde(
          {R"(train=[{"type": "nozzle", "name": "n", "inlet_diameter": 0.03, "outlet_diameter": 0.008, "length": 0.2, "darcy_friction": 0}])",
           "sensors=null", "gas_fraction=0.2", "model.slip=" + slip,
           fmt::format("model.thermal={}", thermal)});
      const RunResult result = run(c, {.profile = true, .limit = false});
      REQUIRE(result.answered);
      CHECK(result.taps.back().quality > 1.05 * result.taps.front().quality);
      double force = 0;
      for (std::size_t i = 1; i < result.profile.size(); ++i) {
        const FlowState& a = result.profile[i - 1];
        const FlowState& b = result.profile[i];
        // The area is nearly a straight line in the velocity, over whose rise it is averaged.
        force += result.inlet[Condition::mass_flow] * (b.velocity - a.velocity) * 0.5 *
                 (1 / circle_area(a.diameter) + 1 / circle_area(b.diameter));
      }
      CHECK_THAT(force, near(result.pressure_loss, 3e-3));

      const Rig rig(c);
      const March march = Marcher(rig).march(Inlet(rig).stream(c.boundary));
      const Station<double> at = march.taps.back().station;
      const Passage<double> passage = passage_at(rig, march.stream, march.taps.back());
      const double margin = subsonic_margin(passage, at);
      const Shape<double> shape{std::get<Duct>(rig.elements[0].segments[0])};
      CHECK_THAT(thermal_slopes(passage, shape, 1, at).position, within(margin, 1e-8));
      if (passage.adiabatic()) continue;
      const auto volume = [&](double rise) {
        return passage.momentum_volume(passage.pressure(at) + rise, at.temperature, at.diameter);
      };
      CHECK_THAT(square(passage.mass_flux(at.diameter)) * (volume(-100) - volume(100)) / 200,
                 near(1 - margin, 1e-6));
    }
  }
}

TEST_CASE("the stock-tank oil and the total gas are the same wherever a live flow is stated") {
  const RunResult first = run(live_dpde({"valve.kv=3"}), {.limit = false});
  const FlowState& outlet = first.taps.back();
  const RunResult second =
      run(live_dpde({fmt::format("inlet.pressure={}", outlet.pressure),
                     fmt::format("quality={}", outlet.quality),
                     fmt::format("mass_flow={}", first.inlet[Condition::mass_flow])}),
          {.limit = false});
  CHECK(outlet.pressure < 0.85 * first.taps.front().pressure);
  // The water is a little compressed, and its cut is by volume.
  CHECK_THAT(second.stock_tank_oil_flow, near(first.stock_tank_oil_flow, 3e-4));
  CHECK_THAT(second.total_gas_standard_volume_flow,
             near(first.total_gas_standard_volume_flow, 1e-4));
  CHECK_THAT(second.taps.front().gas_fraction, near(outlet.gas_fraction, 1e-4));

  // At 60 °F a dead oil is as it is in the tank.
  const RunResult dead =
      run(live_dpde({"liquid.solubility_factor=0", "inlet.temperature=60 degF"}), {.limit = false});
  CHECK_THAT(dead.stock_tank_oil_flow, near(0.6 * dead.inlet[Condition::liquid_volume_flow], 1e-6));
  CHECK_THAT(dead.total_gas_standard_volume_flow,
             near(dead.inlet[Condition::gas_standard_volume_flow], 1e-12));
}

TEST_CASE("with nothing to give up, or at a degree of 0, the flow is the frozen one") {
  for (const char* model : {"model={}", "model=recommended"}) {
    const auto loss = [&](const char* name, Settings settings) {
      settings.insert(settings.begin(), {model, "fluids.gas=air", "fluids.liquid=water"});
      return run(example(name, settings), {.limit = false}).pressure_loss;
    };
    for (const char* name : {"dpde", "pan_venturi", "he_bai_cone", "davis_wang"}) {
      CAPTURE(model, name);
      const double frozen = loss(name, {});
      CHECK(loss(name, {"model.phase_change=frozen"}) == frozen);
      CHECK_THAT(loss(name, {"model.phase_change.degree=0"}), near(frozen, 1e-8));
      CHECK_THAT(loss(name, {"model.phase_change=henry", "liquid.solubility_factor=0"}),
                 near(frozen, 1e-8));
    }
  }
  CHECK(fingerprint_of(example("dpde", {"model.phase_change=frozen"})) ==
        fingerprint_of(example("dpde")));
  CHECK(fingerprint_of(example("dpde", {"model.phase_change=henry"})) !=
        fingerprint_of(example("dpde")));
}

TEST_CASE("a map of a live oil inverts to its flows") {
  double largest = 0;
  for (const Case& c :
       {live_dpde({"model_error=false"}),
        live_dpde({"model_error=false", "liquid.bubble_point=35.5 bar"}),
        live_dpde({"model_error=false",
                   R"(model={"name": "recommended", "phase_change": "equilibrium"})"}),
        parse_case(riser_venturi(), {"model.phase_change=equilibrium", "model_error=false"})}) {
    const std::vector<Axis> axes = envelope_axes(c, sample_size(4, 12));
    const Frame states = grid_columns(c, axes, 0, point_count(axes));
    Frame map;
    compute_map(c, axes, Execution{}, gather_into(map));
    const Frame results = invert(c, {*find_named(map, "dp1"), *find_named(map, "dp2")}).results;
    Sweep sweep(c, parameters_of(c, axes));
    for (std::size_t i = 0; i < row_count(map); ++i) {
      const std::vector<double> point = row_major(states, i, 1);
      const Outputs truth(sweep.rig(), sweep.stream_at(point, 0));
      CAPTURE(point, texts_of(results, "status")[i]);
      double error = std::max(
          abs(numbers_of(results, "gas_mass_flow")[i] / truth[output::gas_mass_flow] - 1),
          abs(numbers_of(results, "liquid_mass_flow")[i] / truth[output::liquid_mass_flow] - 1));
      if (texts_of(results, "status")[i] == "ambiguous")
        error = std::fmin(
            error, abs(numbers_of(results, "mass_flow_alt")[i] / truth[output::mass_flow] - 1));
      CHECK(error < 1e-6);
      largest = std::max(largest, error);
    }
  }
  record("live oil, map then invert", largest);
}

TEST_CASE("the total intervals hold the truth at any degree of equilibrium") {
  const Settings only_degree{"model_error.slip=false", "model_error.friction=false"};
  for (const char* degree : {"0", "0.5"}) {
    const Case truth = live_dpde({fmt::format("model.phase_change.degree={}", degree)});
    const Frame runs = noisy_runs(truth, sample_size(60, 1000), 1);
    const Rehearsal doubting(truth, runs, live_dpde(only_degree));
    const Rehearsal trusting(truth, runs, live_dpde({"model_error=false"}));
    for (const char* output : {"gas_fraction", "liquid_mass_flow", "gas_mass_flow"}) {
      CAPTURE(degree, output);
      CHECK(doubting.coverage(output) >= 0.9);
      CHECK(trusting.coverage(output) < 0.3);
      record(fmt::format("degree {}: coverage of {}", degree, output), doubting.coverage(output));
    }
  }
  // A stated uncertainty takes the place of that, even at the end of the degree's range.
  const auto gas_sd = [&](const char* setting) {
    Settings settings = only_degree;
    settings.emplace_back(setting);
    const Case c = live_dpde(settings);
    return numbers_of(invert(c, readings_of(c), {.budget = true}).results,
                      "gas_fraction_model_sd")[0];
  };
  CHECK_THAT(gas_sd("uncertainty.model.phase_change.degree=0.1"),
             near(0.1 * std::numbers::sqrt3 * gas_sd("name=usual"), 0.01));
  CHECK(gas_sd("model_error.phase_change=false") == 0);
}

TEST_CASE("a design's errors include the degree of equilibrium until a two-phase calibration") {
  const auto gas_error = [](const char* setting, Stage stage) {
    const Case c = live_dpde({"model_error.slip=false", "model_error.friction=false", setting});
    return forecast(c).points.back().at(stage).flows.gas;
  };
  CHECK(gas_error("name=usual", Stage::liquid) >
        2 * gas_error("model_error.phase_change=false", Stage::liquid));
  CHECK(gas_error("name=usual", Stage::two_phase) < 0.5 * gas_error("name=usual", Stage::liquid));
}

TEST_CASE("the degree of equilibrium can be fitted") {
  Frame runs = noisy_runs(live_dpde({"model.phase_change.degree=0.4"}), 20, 3);
  const Calibration fit =
      calibrate(live_dpde(), runs, {.fit = {"model.phase_change.degree"}, .folds = 0});
  CHECK_THAT(fit.values[0].value, within(0.4, 0.01));
}

TEST_CASE("a frozen case warns of a liquid that may give up gas, and of no other") {
  CHECK_THAT(warned(live_dpde({"model=null"})), mentions("the oil may be live"));
  CHECK_THAT(warned(live_dpde({"model.phase_change=frozen", "liquid.bubble_point=35.9 bar"})),
             mentions("the oil may be live"));
  for (const char* dead : {"liquid.solubility_factor=0", "liquid.bubble_point=10 bar",
                           "fluids.gas=air", "gas_fraction=0.99", "model.phase_change=equilibrium"})
    CHECK_THAT(warned(live_dpde({"model.phase_change=frozen", "mass_flow=0.3", dead})),
               !mentions("live"));
  CHECK_THAT(warned(example("dpde", {"fluids.gas=carbon_dioxide"})),
             mentions("saturated with the gas"));
  CHECK_THAT(warned(example("dpde")), !mentions("phase_change"));
  const Settings hot{"model.phase_change=frozen", "inlet.pressure=1.5 bar",
                     "inlet.temperature=100 degC"};
  CHECK_THAT(warned(hot_nozzle(hot)), mentions("near boiling"));
  CHECK_THAT(warned(hot_nozzle({hot[0], "inlet.temperature=150 degC", "mass_flow=100"})),
             mentions("near boiling"));
  CHECK_THAT(warned(hot_nozzle({hot[0], hot[1], "inlet.temperature=20 degC"})),
             !mentions("near boiling"));
}

TEST_CASE(
    "a change of phase outside its range is warned of, and one that cannot apply is refused") {
  CHECK(warned(hot_nozzle()).empty());
  CHECK_THAT(warned(hot_nozzle({"inlet.pressure=150 bar", "inlet.temperature=320 degC"})),
             mentions("the boiling phase_change"));
  CHECK_THAT(warned(hot_nozzle({"inlet.temperature=180 degC"})),
             mentions("taken as just saturated"));
  CHECK(run(hot_nozzle({"inlet.temperature=190 degC"})).is_superheated);
  // So slow a flow could reach this outlet pressure only by boiling ahead of the nozzle.
  const Case unheld = hot_nozzle({"mass_flow=0.01", "outlet.pressure=2 bar"});
  CHECK(run(unheld).is_superheated);
  CHECK(Sweep(unheld, {}).evaluate({}).points[0].status == Status::cavitation);
  const std::string valve = R"(train=[{"type": "valve", "diameter": 0.05, "kv": 5}])";
  for (const auto& [settings, warning] : std::vector<std::pair<Settings, std::string>>{
           {{"mass_flow=null", "outlet.pressure=5 bar", "inlet.temperature=179 degC"},
            "little time to boil"},
           {{valve}, "a fixed jet in which the liquid boils"},
           {{"mass_flow=null", "outlet.pressure=0.5 bar"}, "too low"},
           {{valve, "mass_flow=3", "model.phase_change.degree=0"}, "stays superheated"},
           {{"fluids.gas=air", "quality=0", "model.slip=recommended"}, "any vapour slips"},
           {{"fluids.gas=carbon_dioxide", "quality=0"}, "taken to have lost its gas"},
           {{"fluids.gas=propane", "quality=0", "inlet.temperature=50 degC"},
            "solubility is not known"}})
    CHECK_THAT(warned(hot_nozzle(settings)), mentions(warning));
  CHECK_THAT(warned(live_dpde({"liquid.api_gravity=10"})), mentions("the black_oil phase_change"));
  CHECK_THAT(warned(hot_nozzle({"fluids.gas=carbon_dioxide", "quality=0", "inlet.pressure=30 bar",
                                "inlet.temperature=20 degC"})),
             mentions("dissolved_gas"));
  for (const auto& [setting, reason] : std::vector<std::pair<std::string, std::string>>{
           {"fluids.gas=air", "model.phase_change: equilibrium needs an oil"},
           {R"(fluids.liquid={"density": 900, "viscosity": 0.01})", "a liquid that can boil"},
           {R"(fluids.liquid={"density": 900, "viscosity": 0.01, "latent_heat": "300 kJ/kg"})",
            "vapour_density is missing"},
           {R"(fluids.liquid={"density": 900, "viscosity": 0.01, "bubble_point": "3 bar"})",
            "are for water, or an oil"},
           {"model.phase_change=henry", "henry needs water"},
           {"model.phase_change.degree=1.2", "degree"},
           {R"(model={"name": "best"})", "recommended"},
           {"valve.model.phase_change=frozen", "is for the whole train"}})
    CHECK_THAT(refusal([&, s = setting] { live_dpde({s}); }), mentions(reason));
}

}  // namespace
}  // namespace dptrain::test
